"""The caller's memory as inputs: its contents, its pointers, and what is assumed of it.

A proof covers every value of these inputs. `Havoc.fits` keeps those of a diverging run to memory
that a driver can build.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import TEMPORARY, Step
from function.frontend.cfg.instructions import Contents, Lifetime, Note
from function.frontend.memory import naming
from function.frontend.memory.cells import Objects, Storage, scaled
from function.frontend.memory.layout import Access, Field, address
from function.frontend.memory.model import Model
from function.frontend.memory.outside import INPUTS, InputSite
from function.frontend.memory.points_to import FOREIGN, LOST, Site
from function.frontend.types import ArrayOf, Integer, PointerTo, Record, Signature, Type, fixed_size
from function.ir import build
from function.ir.expr import TRUE, Bounds, Expr, Sort, Var, const
from function.ir.interface import STUB
from function.ir.program import Aspect, Assign, Assume, Havoc, Meaning, Origin, Position, Symbol

_ANY_SIZE = Bounds(0, 1 << 63)
_REAL_SIZE = Bounds(0, 1 << 36)
_MODEST_SIZE = Bounds(0, 1 << 22)  # where only a hang is sought: its driver fills the object
_NODES = 16  # the objects of a pool that a diverging run can use
_NAMED = 4
_NO_GLOBALS = (
    "Memory is separate: a pointer from the caller leads to a global variable only if the file "
    "makes a pointer of that type into it, or if the program compares the two."
)


def _layout(
    model: Model,
    text: str,
    bounds: Bounds | None,
    fits: Bounds,
    position: Position,
    sort: Sort = Sort.INT,
    meaning: Meaning | None = None,
) -> Var:
    symbol = Symbol(text, bounds, declared=position, meaning=meaning or Meaning(Aspect.BOOKKEEPING))
    variable = model.cfg.variable(TEMPORARY, symbol, sort)
    model.steps.append(Havoc(variable, Origin.LAYOUT, position, text, fits))
    return variable


def _real_size(model: Model) -> Bounds:
    return _MODEST_SIZE if model.cfg.only_refutes else _REAL_SIZE


def _may_point_inside(model: Model, objects: Objects) -> bool:
    """Whether the program compares a pointer to these objects, or reads a header before it."""
    loads = (step for step in model.program if isinstance(step, op.Load))
    handles = [site.allocation.target for site in objects.inputs]
    found = (model.pointers.targets(load.source).get(h) for load in loads for h in handles)
    return any(site.stride for site in objects.inputs) or any(
        offsets and not offsets.stride and offsets.rest < 0 for offsets in found
    )


def open_home(model: Model, objects: Objects) -> None:
    """Choose the sizes and the numbers of the caller's objects."""
    position, symbols = objects.inputs[0].allocation.position, model.cfg.symbols
    assert objects.before is not None and isinstance(objects.size, Var)
    for variable in (objects.before, objects.size):
        bounds = _ANY_SIZE if variable.sort is Sort.INT else None
        size = Meaning(Aspect.SIZE, objects.text, home=objects.text)
        text, meaning = symbols[variable].text, size if variable is objects.size else None
        fits = _real_size(model)
        if model.cfg.only_refutes and not meaning and not _may_point_inside(model, objects):
            fits = Bounds(0, 0)
        chosen = _layout(model, text, bounds, fits, position, variable.sort, meaning)
        model.steps.append(Assign(variable, chosen))
    if objects.count is None:
        return
    if objects.given is not None:
        counts, text = Bounds(_NODES, _ANY_SIZE.high), symbols[objects.given].text
        given = _layout(model, text, counts, Bounds(_NODES, _NODES), position)
        model.steps += [Assign(objects.given, given), Assign(objects.count, given)]
    for site in objects.inputs:
        if not site.pooled:
            model.steps.append(Assign(objects.count, build.add(objects.count, const(1))))
            model.steps.append(Assign(site.allocation.target.object, objects.count))


def receive(model: Model, step: op.Receive) -> None:
    if isinstance(step.type.target, Signature) and model.cfg.only_refutes:
        model.point(step.target, const(STUB), const(0))
    elif isinstance(step.type.target, Signature):
        model.steps += [
            Havoc(part, Origin.INEXACT, step.position, step.text) for part in step.target
        ]
    else:
        site = model.pointers.outside.received(step)
        model.point(step.target, *_pointer(model, site, step.text, step.position))


def _pointer(
    model: Model, site: InputSite, text: str, position: Position, is_set: bool = False
) -> tuple[Expr, Expr]:
    """The number and the offset of NULL or of a pointer into `site`.

    With `is_set`, a diverging run may not choose NULL.
    """
    handle = site.allocation.target
    number: Expr
    if site.pooled:
        nodes, meaning = Bounds(0, _NODES), Meaning(Aspect.OBJECT, text, is_node=True)
        number = _layout(model, f"object({text})", _ANY_SIZE, nodes, position, meaning=meaning)
        given = model.objects[model.layout.home_of[handle]].given
        if given is not None and not site.statics:
            model.steps.append(Assume(build.le(number, given)))
    else:
        flag, meaning = Bounds(0, 1), Meaning(Aspect.PRESENT, text)
        present = _layout(
            model, f"({text} != 0)", flag, Bounds(int(is_set), 1), position, meaning=meaning
        )
        number = model.value(handle.object)
        is_fixed = number is not handle.object
        number = (
            build.mul(present, number)
            if is_fixed
            else build.ite(build.zero(present), const(0), number)
        )
    offset: Expr = const(0)
    if not site.pooled and text == site.text and handle not in model.anchored:
        model.anchored.add(handle)
    elif site.stride:
        reach = _real_size(model).high // site.stride
        element, base = fixed_size(site.type) or 0, "" if site.pooled else site.text
        meaning = Meaning(Aspect.OFFSET, text, element, site.stride, base=base)
        near = Bounds(-reach, reach)
        count = _layout(model, f"offset({text})", None, near, position, meaning=meaning)
        offset = build.mul(const(site.stride), count)
    if site.statics:
        within = _layout(model, f"offset({text})", None, Bounds(0, 0), position)
        offset = build.add(offset, within)
    null: Expr = const(0)
    if stride := model.pointers.sentinels.stride:
        null = build.mul(
            const(stride), _layout(model, f"(long){text}", None, Bounds(0, 0), position)
        )
    return number, build.ite(build.zero(number), null, offset)


def choose_integer(model: Model, storage: Storage, position: Position) -> None:
    """It starts inside its type, even if it can leave it later."""
    assert isinstance(storage.type, Integer)
    [variable], kind = storage.variables, storage.type
    symbol, chosen = model.cfg.symbols[variable], variable
    if variable.sort is Sort.INT and storage.bounds is None:
        chosen = model.cfg.variable(variable.name, symbol._replace(bounds=kind.range, fits=None))
    model.steps.append(Havoc(chosen, Origin.PARAMETER, position, symbol.text, kind.range))
    if chosen is not variable:
        model.steps.append(Assign(variable, chosen))


def choose_pointers(model: Model, objects: Objects, field: Field, position: Position) -> bool:
    """Let a run choose an array of pointers, if any number in it means one kind of object."""
    parents = [site for site in objects.home.sites if site.contents in INPUTS]
    outside, storage = model.pointers.outside, objects.storage[field]
    if model.cfg.only_refutes and field.loads and all(map(_is_code, field.loads)):
        _choose_parts(model, storage, Bounds(STUB, 0), position)
        return True
    children = {c for site in parents for c in outside.links(site.target, field.extent) if c.pooled}
    if len(children) != 1 or storage.variables[0].sort is not Sort.ARRAY or _holds_code(field):
        return False
    [child] = children
    pool = model.objects[model.layout.home_of[child.allocation.target]]
    distinct = any(site.contents is Contents.ARGUMENTS for site in parents)
    if sum(site.pooled for site in pool.inputs) > 1 or (distinct and _shows_aliases(model, child)):
        return False
    _choose_parts(model, storage, Bounds(distinct, _NODES), position)
    return True


def _choose_parts(model: Model, storage: Storage, numbers: Bounds, position: Position) -> None:
    for variable, fits in zip(storage.variables, (numbers, Bounds(0, 0)), strict=False):
        text = model.cfg.symbols[variable].text
        model.steps.append(Havoc(variable, Origin.LAYOUT, position, text, fits))


def _is_code(load: Access) -> bool:
    return isinstance(getattr(load.type, "target", None), Signature)


def _holds_code(field: Field) -> bool:
    return any(map(_is_code, field.loads))


def _shows_aliases(model: Model, site: InputSite) -> bool:
    """Whether the program could notice that two pointers into `site` are the same."""
    handle, targets = site.allocation.target, model.pointers.targets
    return handle in _written(model) or any(
        handle in targets(step.left) and handle in targets(step.right)
        for step in model.program
        if isinstance(step, op.Compare)
    )


def link(model: Model, objects: Objects, parent: op.Allocate) -> None:
    """Set the single pointers in an object that holds inputs."""
    owner = model.pointers.outside.get(parent.target)
    if owner and owner.pooled:
        return
    number = model.value(parent.target.object)
    outside, is_argv = model.pointers.outside, parent.contents is Contents.ARGUMENTS
    for field, storage in objects.storage.items():
        if not isinstance(storage.type, PointerTo) or field.is_punned:
            continue
        for extent in outside.cells(parent.target, field.extent):
            child, *others = set(outside.links(parent.target, extent))
            is_shared = child.pooled or len(child.sources) > 1
            if others or (is_argv and is_shared):  # a run may not make two arguments the same
                continue
            text = child.text if len(child.sources) == 1 else _cell_text(model, storage)
            target, offset = _pointer(model, child, text, parent.position, is_argv)
            cells = objects.cells(field, number, const(extent.starts.rest))
            values = (target, scaled(offset, storage.offsets))
            model.steps += [c.assigned(v, TRUE) for c, v in zip(cells, values, strict=False)]


def _cell_text(model: Model, storage: Storage) -> str:
    return model.cfg.symbols[storage.variables[0]].text.removeprefix("object(")[:-1]


def assume_acyclic(model: Model, step: op.Load, target: Expr) -> None:
    """Without a cycle, the nodes can be numbered so that each link leads to a lower number."""
    pointers = model.pointers
    sites = [s for s in map(pointers.outside.sites.get, pointers.targets(step.source)) if s]
    if len(sites) != 1 or not sites[0].pooled or sites[0].stride:
        return
    [site] = sites
    objects = model.objects[model.layout.home_of[site.allocation.target]]
    links = _constant_links(model, objects, site)
    if objects.given is None or objects.home.field_of[step] not in links:
        return
    names = [f"`{_member_text(model, objects, field, site)}`" for field in links]
    starts = _pointers(model, site, "and")
    shape = "list" if len(names) == 1 else "structure"
    sentence = f"the {shape} from {starts} by {' and '.join(names)} is acyclic"
    node = model.locate(step.source)[0]
    premises = [model.cfg.hypothesis(sentence, in_hangs=0)]
    if len(objects.home.sites) > 1 or model.may_be_foreign(step.source):
        premises += [build.ge(node, const(1)), build.le(node, objects.given)]
    if site.statics:
        premises.append(build.le(target, objects.given))
    model.steps.append(Assume(build.implies(build.and_(*premises), build.lt(target, node))))


def _member_text(model: Model, objects: Objects, field: Field, site: InputSite) -> str:
    storage = objects.storage[field]
    path = naming.designator(site.type, field.extent.starts.rest, field.extent.width, storage.type)
    return path.lstrip(".") if path else _cell_text(model, storage)


def _constant_links(model: Model, objects: Objects, site: InputSite) -> list[Field]:
    """The members that lead from node to node, and that nothing changes in the caller's nodes."""
    handle, pointers = site.allocation.target, model.pointers
    changed = list(pointers.scrambled[handle])
    for step in model.program:
        if isinstance(step, op.Store | op.Fill) and handle in pointers.targets(step.target):
            if isinstance(step, op.Fill):
                return []
            changed.append(pointers.extents(step.target, step.type)[handle])
    return [
        field
        for field, storage in objects.storage.items()
        if isinstance(storage.type, PointerTo) and not field.extent.starts.stride
        if not any(map(field.extent.overlaps, changed))
        if set(pointers.outside.links(handle, field.extent)) == {site}
        if any(_is_link(model, field, load) for load in field.loads)
    ]


def _is_link(model: Model, field: Field, load: op.Load) -> bool:
    """Whether its target has such a member again, by its type or by its use.

    A pointer that is only compared with its owner, as in `s->data == s->buffer`, makes no list.
    """
    kind, offset = load.type, field.extent.starts.rest // 8
    if isinstance(kind, PointerTo) and kind in _pointers_at(kind.target, offset):
        return True
    copies = [step for step in model.program if isinstance(step, op.Point)]
    holders = {load.target}
    while more := {step.target for step in copies if step.value.base in holders} - holders:
        holders |= more
    return any(other.source.base in holders for other in field.loads)


def _pointers_at(kind: Type, offset: int) -> Iterator[PointerTo]:
    if isinstance(kind, Record):
        for member in kind.fields:
            yield from _pointers_at(member.type, offset - member.offset)
    elif isinstance(kind, ArrayOf) and 0 <= offset < (fixed_size(kind) or offset + 1):
        yield from _pointers_at(kind.element, offset % (fixed_size(kind.element) or 1))
    elif isinstance(kind, PointerTo) and offset == 0:
        yield kind


def _written(model: Model) -> dict[Site, None]:
    writes = (step for step in model.program if isinstance(step, op.Store | op.Fill | op.Release))
    return {site: None for step in writes for site in model.pointers.targets(step.target)}


def separations(model: Model) -> Iterator[Step]:
    """The sentences that say which of the caller's objects are taken to be apart."""
    pointers = model.pointers
    loads = (step for step in model.program if isinstance(step, op.Load))
    read = {site: None for load in loads for site in pointers.targets(address(load))}
    inputs = [
        (handle, f"`*{name}`")
        for handle, site in pointers.outside.sites.items()
        if handle in read
        for name in pointers.outside.names(site)
    ]
    written = _written(model)
    for handle, site in pointers.outside.sites.items():
        if handle in written and (others := [text for h, text in inputs if h != handle]):
            names = _pointers(model, site, "or")
            yield Note(f"Memory is separate: stores through {names} leave {_listed(others)} alone.")
        is_changed = handle in written and handle in read
        if site.stride > (1 if is_changed else model.cfg.model.alignment(site.type)):
            names = _pointers(model, site, "and")
            yield Note(f"Within one object, {names} lie a multiple of {site.stride} bytes apart.")
        elif is_changed and site.pooled and not site.stride:
            names = _pointers(model, site, "and")
            yield Note(f"The objects that are reached by {names} do not overlap in part.")
    touched = [site for site in pointers.outside.sites if site in read or site in written]
    statics = (site for site in pointers.sites.values() if site.lifetime is Lifetime.STATIC)
    if touched and (model.cfg.has_globals or any(site.target in written for site in statics)):
        yield Note(_NO_GLOBALS)
    if LOST in written and (given := [t for h, t in inputs if h in pointers.exposed]):
        yield Note(
            f"Memory is separate: no lost pointer leads into the middle of {_listed(given)}."
        )
    hidden = [text for handle, text in inputs if handle not in pointers.exposed]
    if hidden and FOREIGN in written:
        yield Note(
            "Memory is separate: no pointer that is made from an integer, or by code without a "
            f"body, leads to {_listed(hidden)}."
        )
    if hidden and pointers.written_blindly:
        yield Note(f"Code without a body that is not given {_listed(hidden)} has no way there.")


def _pointers(model: Model, site: InputSite, conjunction: str) -> str:
    names = [f"`{name}`" for name in model.pointers.outside.names(site)]
    rest = ["the other such pointers"] * (len(names) > _NAMED)
    return f" {conjunction} ".join([*names[:_NAMED], *rest])


def _listed(texts: Sequence[str]) -> str:
    if len(texts) > _NAMED:
        return f"{', '.join(texts[:_NAMED])} and the caller's other objects"
    return " and ".join(filter(None, (", ".join(texts[:-1]), texts[-1])))
