"""A field-based, flow-insensitive alias analysis of one function with what is inlined into it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import Builder, Step
from function.frontend.cfg.instructions import Lifetime
from function.frontend.cfg.members import MEMBER, NO_KEYS, Keys, element, plain_key
from function.frontend.cfg.pointers import Handle, Pointer
from function.frontend.flat.effects import (
    GLOBAL,
    HELD,
    LOADED,
    LOCAL,
    PARAMETER,
    RECEIVED,
    UNKNOWN_CODE,
    Access,
    Call,
    Effect,
    Target,
    addressed_key,
    joined,
)
from function.frontend.lowering.elsewhere import as_written
from function.frontend.types import PointerTo, Record, Scalar, Type
from function.ir.expr import Const

Calls = Callable[[Call], Effect]
_ADDRESSED = "addressed "  # a root beside that of a global which a caller may point to
_OUTSIDE = (PARAMETER, RECEIVED, HELD, _ADDRESSED)


def global_root(name: str) -> str:
    """Statics of one name share it, whatever the linker has added to tell them apart."""
    return GLOBAL + as_written(name)


def is_untyped(kind: Type) -> bool:
    """Whether a store through such a pointer need not name a member."""
    return isinstance(kind, PointerTo) and not isinstance(element(kind.target), Record)


def _plain_keys(target: Target) -> Keys:
    """Of the scalars that a pointer led to before it was cast, as for `memset`."""
    return NO_KEYS if target.keys else frozenset(key for key in target.reach if key[0] == "*")


class Aliasing:
    """`known` are the pointers that no step of `steps` sets."""

    def __init__(self, cfg: Builder, steps: Sequence[Step], known: Mapping[Handle, Target]) -> None:
        self._cfg = cfg
        self._steps = steps
        self._handles = dict(known)
        flows = []
        for step in steps:
            if isinstance(step, op.Allocate | op.Receive | op.Forge):
                self._add(step.target, Target(roots=self.roots(step)))
            elif isinstance(step, op.Point | op.Load) and isinstance(step.target, Handle):
                flows.append((step.target, step))
        while sum(self._add(target, self._flow(step)) for target, step in flows):
            pass

    def roots(self, step: op.Allocate | op.Receive | op.Forge) -> frozenset[str]:
        if isinstance(step, op.Receive):
            return frozenset([RECEIVED + step.text])
        if isinstance(step, op.Forge):
            return frozenset([HELD + step.what, LOADED] if step.alignment else ())
        if step.lifetime in (Lifetime.CONSTANT, Lifetime.CODE):
            return frozenset()
        if step.lifetime is not Lifetime.STATIC:
            return frozenset([LOCAL + step.target.offset.name])
        root = global_root(self._cfg.name_of(step.target))
        return frozenset(
            [root, *[_ADDRESSED + root] * (step.target in self._cfg.addressed_globals)]
        )

    def _add(self, handle: Handle, target: Target) -> bool:
        old = self._handles.get(handle)
        self._handles[handle] = target if old is None else old.join(target)
        return self._handles[handle] != old

    def _flow(self, step: op.Point | op.Load) -> Target:
        if isinstance(step, op.Point):
            return self.target(step.value)
        source = self.target(step.source)
        holders = {*source.keys, *(r for r in source.roots if r.startswith((LOCAL, GLOBAL)))}
        holders.update("a cell" for root in source.roots if root.startswith(_OUTSIDE))
        return Target(roots=frozenset([LOADED, *(HELD + holder for holder in holders)]))

    def _base(self, pointer: Pointer) -> Target:
        return self._handles.get(pointer.base, Target()) if pointer.base else Target()

    def target(self, pointer: Pointer) -> Target:
        """A pointer to a member stays in it."""
        base, part = self._base(pointer), pointer.part
        if part is None:
            return base
        if part.record is None:
            return base.join(Target(part.keys, part.overlaid, part.reach))
        is_struct = part.type is not None and isinstance(element(part.type), Record)
        overlaid = base.overlaid | part.overlaid | (NO_KEYS if is_struct else part.keys)
        root = f"member {part.record}.{part.path}"
        return Target(part.keys, overlaid, part.reach, frozenset([root]))

    def access(self, pointer: Pointer, kind: Scalar | None) -> Access:
        """Without a `kind`, bytes are written."""
        roots = self._base(pointer).roots
        is_known = all(root.startswith((LOCAL, RECEIVED)) for root in roots)
        return self._touched(pointer, kind)._replace(homes=roots if is_known else frozenset())

    def _touched(self, pointer: Pointer, kind: Scalar | None) -> Access:
        part = pointer.part
        if part is not None and part.record is not None:
            keys = part.keys | part.overlaid
            if kind is not None:
                keys |= {addressed_key(MEMBER + part.path.rpartition(".")[2], kind)}
            return self._base(pointer).used_as(part.record).join(Access(keys))
        target = self.target(pointer)
        if any(root.startswith(_OUTSIDE) for root in target.roots):
            keys = frozenset([plain_key(kind)]) if kind else _plain_keys(target)
        else:
            names = (root.removeprefix(GLOBAL) for root in target.roots if root.startswith(GLOBAL))
            keys = frozenset(addressed_key(name, kind) for name in names if kind)
        return target.used_as(None).join(Access(keys))

    def call(self, step: op.Escape) -> Call:
        """A `void *` also leads to all that it leads to as a struct elsewhere in the function."""
        found = []
        for target in map(self.target, step.arguments):
            more = (self._reaches.get(root, NO_KEYS) for root in target.roots)
            found.append(target._replace(reach=target.reach.union(*more)))
        limits = {at: Target(reach=beyond) for at, beyond in step.read_only}
        writable = joined([limits.get(at, target) for at, target in enumerate(found)])
        return Call(step.what.removesuffix("()"), tuple(found), writable)

    @cached_property
    def _reaches(self) -> dict[str, Keys]:
        reaches: dict[str, Keys] = {}
        for step in self._steps:
            if isinstance(step, op.Load) and (part := step.source.part) and part.record:
                for root in self._base(step.source).roots - {LOADED}:
                    reaches[root] = reaches.get(root, NO_KEYS) | part.reach
        return reaches

    def effect(self, step: Step, calls: Calls) -> Effect | None:
        match step:
            case op.Store(target, value, kind):
                escapes = isinstance(value, Pointer) and is_untyped(kind)
                escaped = self.target(value) if isinstance(value, Pointer) and escapes else Target()
                return Effect(self.access(target, kind), escaped)
            case op.Fill(target, size):
                writes, part = self.access(target, None), target.part
                if part and part.record and isinstance(size, Const) and size.value > part.size:
                    writes = writes.join(self._base(target).used_as(None))
                return Effect(writes)
            case op.Expose(value):
                return Effect(escaped=self.target(value))
            case op.Escape():
                return calls(self.call(step))
        return None


def completed(access: Access, whole: Effect) -> Access:
    """`access` with what its special keys stand for in code that has the effect `whole`."""
    if UNKNOWN_CODE in access.keys:
        given = whole.given.join(whole.escaped)
        access = access.join(given._replace(keys=given.keys | given.reach).used_as(None))
    if LOADED in access.keys:
        access = access.join(whole.escaped.used_as(None))
    return access._replace(keys=access.keys - {LOADED})
