"""What the models are made of: arguments, loops, and functions written in C.

Such a function may call the built-ins of `PRIMITIVES`, which a program cannot.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache

from pycparser import CParser, c_ast

from function.frontend import types
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.cfg.instructions import Fill
from function.frontend.cfg.pointers import Pointer
from function.frontend.lowering import calls, functions, literals, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Memory, Nothing, Number, Value
from function.frontend.types import ArrayOf, Type
from function.ir import build
from function.ir.expr import Bounds, Expr, Var, const
from function.ir.program import Assign, Assume, Event, Jump, Mark, Symbol

Model = Callable[[Context, str, Sequence[Value]], Value]
# By name, with a letter per argument: `n` for a number, `p` for a pointer, `s` for either and `a`
# for any value. A last `*` stands for any further arguments.
Models = dict[str, tuple[str, Model]]


def size(cx: Context, value: Value) -> Expr:
    return storage.to_integer(cx, value, cx.model.size).expr


def integer(cx: Context, value: Value) -> Expr:
    return storage.to_integer(cx, value, types.INT).expr


def pointer(cx: Context, value: Value) -> Pointer:
    return storage.to_pointer(cx, value, cx.model.pointer(types.VOID)).pointer


def address(cx: Context, target: Pointer) -> Address:
    return Address(target, cx.model.pointer(types.VOID))


def element(value: Value) -> Type | None:
    """What a pointer is declared to point to."""
    kind = value.type.target if isinstance(value, Address) else None
    while isinstance(kind, ArrayOf):
        kind = kind.element
    return None if kind == types.VOID else kind


def literal_text(cx: Context, value: Value) -> bytes | None:
    """The characters of a string literal that is passed as it stands."""
    for key, place in cx.statics.items() if isinstance(value, Address) else ():
        is_string = isinstance(key, str) and key.startswith('"') and isinstance(place, Memory)
        if is_string and place[0] == value[0]:
            return bytes(code % 256 for code in literals.characters(str(key))[1]).split(b"\0")[0]
    return None


def least(left: Expr, right: Expr) -> Expr:
    return build.ite(build.le(left, right), left, right)


def variable(cx: Context, name: str, value: Expr, bounds: Bounds | None = None) -> Var:
    target = cx.cfg.variable(TEMPORARY, Symbol(f"{name}()", bounds, cx.frame.function))
    cx.cfg.emit(Assign(target, value))
    return target


def guess(cx: Context, name: str) -> Expr:
    """An inexact truth value."""
    flag = storage.unknown_between(cx, types.INT, Bounds(0, 1), f"{name}()")
    return build.gt(flag.expr, const(0))


def any_count(cx: Context, name: str) -> Number:
    bounds = Bounds(0, cx.model.ptrdiff.range.high)
    return storage.unknown_between(cx, cx.model.size, bounds, f"{name}()")


def yes_or_no(cx: Context, name: str, holds: Expr) -> Number:
    """C does not say which positive number means yes."""
    yes = storage.unknown_between(cx, types.INT, Bounds(1, types.INT.range.high), f"{name}()")
    return Number(build.ite(holds, yes.expr, const(0)), types.INT, Bounds(0, types.INT.range.high))


def scramble(
    cx: Context, name: str, target: Pointer, length: Expr | None, source: Pointer | None = None
) -> None:
    """Write inexact bytes: `length` of them, or any number."""
    cx.cfg.emit(Fill(target, length, None, f"{name}()", cx.position, source))
    cx.writes += 1


@contextmanager
def only_if(cx: Context, condition: Expr) -> Iterator[None]:
    then, after = cx.cfg.block(), cx.cfg.block()
    cx.cfg.branch(condition, then, after)
    yield
    cx.cfg.enter(after)


@contextmanager
def repeated(cx: Context, name: str, times: Expr) -> Iterator[Var]:
    """A loop of the function `name`, with its counter. The body must not change `times`."""
    cfg, position = cx.cfg, cx.position
    index = variable(cx, name, const(0))
    head, body, after = cfg.block(), cfg.block(), cfg.block()
    cfg.enter(head)
    cfg.emit(Mark(Event.LIBRARY, position, cx.frame.function, name))
    cfg.branch(build.lt(index, times), body, after)
    cx.frame.loops += 1
    yield index
    cx.frame.loops -= 1
    cfg.emit(Assign(index, build.add(index, const(1))))
    cfg.close(Jump(head), after)
    cx.position = position


@cache
def _definition(source: str) -> c_ast.FuncDef:
    return CParser().parse(source).ext[0]


def run(cx: Context, name: str, source: str, values: Sequence[Value]) -> Value:
    """Inline the function that `source` defines, as the library's `name`."""
    return calls.invoke(cx, functions.model(cx, name, _definition(source)), values)


def _holds(cx: Context, name: str, values: Sequence[Value]) -> Value:
    cx.cfg.emit(Assume(storage.truth(cx, values[0])))
    return Nothing()


def _scramble(cx: Context, name: str, values: Sequence[Value]) -> Value:
    scramble(cx, cx.frame.model, pointer(cx, values[0]), size(cx, values[1]))
    return Nothing()


PRIMITIVES: Models = {
    "any": ("", lambda cx, name, values: any_count(cx, cx.frame.model)),
    "holds": ("s", _holds),  # of the real values of the `any` before it
    "scramble": ("pn", _scramble),
}
