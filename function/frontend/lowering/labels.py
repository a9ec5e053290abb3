"""Local labels, labels as values and computed `goto`, of GNU C."""

from __future__ import annotations

from collections.abc import Iterator

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.instructions import Compare, Contents, Lifetime
from function.frontend.cfg.pointers import same_address
from function.frontend.lowering import expressions, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.scopes import Label, Scope, Spot
from function.frontend.lowering.values import Address, Value
from function.frontend.syntax.nodes import ComputedGoto, LabelAddress, LocalLabels
from function.ir import build
from function.ir.expr import Bounds, const
from function.ir.program import Jump


def declare(cx: Context, node: LocalLabels) -> None:
    cx.scope.labels.update(node.labels)


def named(cx: Context, name: str) -> Label:
    scope: Scope | None = cx.scope
    while scope is not None and name not in scope.labels:
        scope = scope.parent
    return Label(name, scope)


def used(cx: Context, name: str) -> Label:
    """A label that the function must define."""
    label = named(cx, name)
    cx.frame.label_uses.setdefault(label, cx.position)
    return label


def address(cx: Context, node: LabelAddress) -> Value:
    """Each label is an object of its own, as a function is."""
    cx.locate(node)
    if cx.frame.exit is None:
        raise cx.error("the address of a label is taken outside every function")
    label, addresses = used(cx, node.label), cx.frame.label_addresses
    if label not in addresses:
        with cx.at_startup():
            pointer = storage.allocate(cx, node.label, const(0), Lifetime.CODE, Contents.ZERO)
        addresses[label] = pointer
    return Address(addresses[label], cx.model.pointer(types.VOID))


def note_addresses(cx: Context, initialiser: c_ast.Node) -> None:
    """Those in a static table count even where it may have changed, and is not initialised."""
    stack = [initialiser]
    while stack:
        node = stack.pop()
        stack += node
        if isinstance(node, LabelAddress):
            address(cx, node)


def computed_goto(cx: Context, node: ComputedGoto) -> None:
    """Those that leave from the same scope share one dispatch. As in gcc, no cleanup runs."""
    frame, place = cx.frame, (cx.scope, len(cx.scope.variables))
    target = expressions.value(cx, node.target)
    if place not in frame.computed_gotos:
        register = storage.register(cx, cx.model.pointer(types.VOID))
        frame.computed_gotos[place] = register, cx.cfg.block()
    register, dispatch = frame.computed_gotos[place]
    storage.write(cx, register, target)
    cx.cfg.close(Jump(dispatch))


def computed_jumps(cx: Context) -> Iterator[tuple[Spot, Label]]:
    """Once all labels are known. A pointer that is none of them may be any, or end the run.

    The flat model does not know that two labels have different addresses, so it compares none.
    """
    cfg, addresses = cx.cfg, cx.frame.label_addresses
    for (scope, declared), (register, dispatch) in cx.frame.computed_gotos.items():
        cfg.current = dispatch
        target = storage.read(cx, register)
        assert isinstance(target, Address)
        taken = {label: cfg.block() for label in addresses}
        for label, pointer in () if cx.is_flat else addresses.items():
            cfg.emit(Compare(target.pointer, pointer))
            cfg.branch(build.not_(same_address(target.pointer, pointer)), cfg.block(), taken[label])
        choose(cx, list(taken.values()), "the target of a computed goto")
        yield from ((Spot(block, scope, declared, ()), label) for label, block in taken.items())


def choose(cx: Context, blocks: list[int], what: str) -> None:
    """Go to any of `blocks`, or on."""
    guess = storage.unknown_between(cx, types.INT, Bounds(0, len(blocks)), what)
    for number, block in enumerate(blocks):
        cx.cfg.branch(build.gt(guess.expr, const(number)), cx.cfg.block(), block)
