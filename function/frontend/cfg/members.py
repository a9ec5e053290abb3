"""What the types in the source say of a pointer's target, for a field-based alias analysis.

A scalar member has a *key*: its name and its offset in its own struct. So structs with a common
header share keys, and so do the files of a code base. A union has a key of its own, which every
access through it has too. A scalar outside all structs has the key of its size.
"""

from __future__ import annotations

from functools import lru_cache

from function.frontend.types import ArrayOf, Field, PointerTo, Record, Scalar, Type, fixed_size
from function.tuples import NamedTuple

Keys = frozenset[str]
NO_KEYS: Keys = frozenset()
MEMBER = "."  # before the name of one, among those of variables


class Part(NamedTuple):
    """A member of the struct `record`; without that, a whole object that was given another type."""

    keys: Keys = NO_KEYS  # of the scalars in it
    overlaid: Keys = NO_KEYS  # of those that share its bytes under other names
    reach: Keys = NO_KEYS  # of the scalars in all objects that it leads to
    record: str | None = None
    type: Type | None = None  # of the member, as long as the pointer is not cast
    path: str = ""  # C for the member, as in `header.size`
    offset: int = 0  # of the member in `record`
    size: int = 0  # of the member


def element(kind: Type) -> Type:
    while isinstance(kind, ArrayOf):
        kind = kind.element
    return kind


def plain_key(kind: Scalar) -> str:
    return "*pointer" if isinstance(kind, PointerTo) else f"*{kind.size}"


def selected(part: Part | None, record: Record, field: Field) -> Part:
    """The part after `field` is selected."""
    if part is None or part.type is None or element(part.type) is not record:
        part = Part(overlaid=part.overlaid if part else NO_KEYS, record=record_name(record))
        part = part._replace(reach=_reach(record))
    return part._replace(
        keys=_field_keys(field),
        overlaid=part.overlaid | {record_name(record)} if record.is_union else part.overlaid,
        type=field.type,
        path=".".join(filter(None, (part.path, field.name))),
        offset=part.offset + field.offset,
        size=fixed_size(field.type) or 0,
    )


def described(part: Part | None, target: Type) -> Part:
    """The part for a pointer to `target` that is used without its type."""
    part, target = part or Part(), element(target)
    keys = _keys(target) if isinstance(target, Record) else NO_KEYS
    own = _reach(target)
    return part._replace(keys=part.keys | keys, reach=own if part.type else part.reach | own)


def cast(part: Part | None, target: Type) -> Part:
    """The part after a pointer to `target` is given another type."""
    found = described(part, target)
    overlaid = found.overlaid | part.keys if part and part.record else found.overlaid
    return found._replace(overlaid=overlaid, type=None)


def beyond(target: Type) -> Keys:
    """The keys of what the pointers in an object of this type lead to."""
    kind = element(target)
    if isinstance(kind, Record):
        return NO_KEYS.union(*(beyond(field.type) for field in kind.fields))
    return _reach(kind.target) if isinstance(kind, PointerTo) else NO_KEYS


def record_name(record: Record) -> str:
    """The same in each file, whatever the linker has added to a tag."""
    fields = ",".join(field.name or "" for field in record.fields[:4])
    return f"{record.name.partition('$')[0]}{{{fields}}}"


def _field_keys(field: Field) -> Keys:
    kind = element(field.type)
    return _keys(kind) if isinstance(kind, Record) else frozenset([f"{field.name}@{field.offset}"])


def _keys(record: Record) -> Keys:
    return _keys_of_fields(record, len(record.fields))


@lru_cache(maxsize=1024)
def _keys_of_fields(record: Record, count: int) -> Keys:
    """`count` tells an incomplete struct from the same one when it is defined."""
    return frozenset([record_name(record)] * record.is_union).union(
        *map(_field_keys, record.fields)
    )


@lru_cache(maxsize=1024)
def _reach(start: Type) -> Keys:
    found: set[str] = set()
    pending, seen = [(element(start), False)], set()
    while pending:
        kind, is_member = item = pending.pop()
        if item in seen:
            continue
        seen.add(item)
        if isinstance(kind, Record):
            found |= _keys(kind)
            pending += [(element(field.type), True) for field in kind.fields]
        elif isinstance(kind, Scalar) and not is_member:
            found.add(plain_key(kind))
        if isinstance(kind, PointerTo):
            pending.append((element(kind.target), False))
    return frozenset(found)
