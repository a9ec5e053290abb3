"""Replaces the memory operations of the graphs by statements of the IR."""

from __future__ import annotations

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import Bodies, Builder, Step
from function.frontend.cfg.pointers import exact_quotient
from function.frontend.memory import accesses, contents, inputs
from function.frontend.memory.bytewise import split_overlapping
from function.frontend.memory.layout import Layout, steps_of
from function.frontend.memory.meanings import annotate
from function.frontend.memory.model import MEMORY_SAFETY, Model
from function.frontend.memory.points_to import NOWHERE, PointsTo
from function.frontend.types import PointerTo
from function.ir import build
from function.ir.expr import Bounds, Expr, const
from function.ir.program import Assign, Assume, Branch, Havoc, InRange, Origin


def encode(cfg: Builder, bodies: Bodies) -> Model:
    layout = _lay_out(cfg, bodies)
    if split_overlapping(cfg, bodies, layout):
        layout = _lay_out(cfg, bodies)
    model = Model(cfg, layout, steps_of(bodies))
    contents.open_homes(model)
    model.steps += inputs.separations(model)
    for body in bodies.values():  # the program's first block comes first
        for block in body.values():
            for step in block.steps:
                _translate(model, step)
            block.steps, model.steps = model.steps, []
            if isinstance(end := block.terminator, Branch):
                block.terminator = end._replace(condition=model.value(end.condition))
    annotate(model)
    return model


def _lay_out(cfg: Builder, bodies: Bodies) -> Layout:
    """A pointer whose bits are also used otherwise is lost, which may blur further accesses."""
    pointers = PointsTo(steps_of(bodies), cfg)
    while True:
        pointers.solve()
        layout = Layout(cfg, bodies, pointers)
        blurred = {access for access in layout.blurred if isinstance(access.type, PointerTo)}
        if blurred <= pointers.blurred:
            return layout
        pointers.blurred |= blurred


def _translate(model: Model, step: Step) -> None:
    model.cfg.position = getattr(step, "position", model.cfg.position)
    match step:
        case Assign(target, value):
            model.steps.append(Assign(target, model.value(value)))
        case Assume(condition, undefined):
            model.steps.append(Assume(model.value(condition), undefined))
        case InRange(value, bounds, position, guard):
            model.steps.append(InRange(model.value(value), bounds, position, model.value(guard)))
        case op.Load():
            accesses.load(model, step)
        case op.Store():
            accesses.store(model, step)
            contents.stray(model, step)
        case op.Receive():
            inputs.receive(model, step)
        case op.Point(target, value):
            model.point(target, *model.locate(value))
        case op.Forge(target, alignment, what, position):
            model.steps += [] if alignment else [op.Note(MEMORY_SAFETY)]
            model.steps += [Havoc(part, Origin.INEXACT, position, what) for part in target]
        case op.Distance():
            _distance(model, step)
        case op.Allocate():
            contents.allocate(model, step)
        case op.Release():
            contents.release(model, step)
        case op.Fill():
            contents.fill(model, step)
            contents.stray(model, step)
        case op.Escape():
            contents.escape(model, step)
        case op.Locate():
            _locate(model, step)
        case op.Measure():
            _measure(model, step)
        case op.Compare():
            _compare(model, step)
        case op.Expose():
            pass
        case _:
            model.steps.append(step)


def _compare(model: Model, step: op.Compare) -> None:
    """Arrays of no known size may be the linker's names for the two ends of one object."""
    left, right = (
        {site.target for site, _ in model.sites(side) if site.size is None and site.type}
        for side in step
    )
    if left and right and len(left | right) > 1:
        construct = "a comparison of two arrays that other files define"
        model.steps.append(op.Refuse(construct, model.cfg.position))


def _distance(model: Model, step: op.Distance) -> None:
    (one, here), (other, there) = model.locate(step.left), model.locate(step.right)
    within = exact_quotient(build.sub(here, there), model.value(step.unit))
    sites, others = (set(model.pointers.targets(p)) - {NOWHERE} for p in (step.left, step.right))
    if sites == others and len(sites) == 1 and any(map(model.pointers.is_outside, sites)):
        what = "order or subtract pointers into different objects"
        model.require(build.eq(one, other), what, step.position)
        model.steps.append(Assign(step.target, within))
        return
    across = model.unknown("the distance between two objects", step.position)
    model.steps.append(Assign(step.target, build.ite(build.eq(one, other), within, across)))


def _measure(model: Model, step: op.Measure) -> None:
    """An object of the caller may be larger than its size here, which only bounds indices."""
    number = model.locate(step.value)[0]
    homes = [model.objects[home] for home in model.homes(step.value)]
    size: Expr = const(0)
    if model.may_be_foreign(step.value) or any(objects.inputs for objects in homes):
        sizes = Bounds(0, model.cfg.model.size.range.high)
        size = model.unknown("the size of an object from outside", step.position, sizes)
        size = build.ite(build.zero(number), const(0), size)
    for objects in homes:
        is_own = build.and_(objects.holds(number), build.not_(objects.is_input(number)))
        size = build.ite(is_own, objects.size_of(number), size)
    model.steps.append(Assign(step.target, size))


def _locate(model: Model, step: op.Locate) -> None:
    """Nothing is known of where an object lies, but that it stays there and is aligned."""
    number, offset = model.locate(step.value)
    value: Expr = offset
    if model.may_be_foreign(step.value) or not model.homes(step.value):
        somewhere = Bounds(1, model.cfg.model.size.range.high)
        value = model.unknown("a pointer cast to an integer", step.position, somewhere)
        value = build.ite(build.zero(number), offset, value)
    for home in model.homes(step.value):
        objects = model.objects[home]
        value = build.ite(
            objects.holds(number), build.add(objects.address_of(number), offset), value
        )
    model.steps.append(Assign(step.target, value))
