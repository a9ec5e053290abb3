"""Making, reading and writing places, and converting values between types."""

from __future__ import annotations

from function.frontend import types
from function.frontend.cfg import instructions as op
from function.frontend.cfg import members
from function.frontend.cfg.boundary import Received
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.cfg.instructions import Contents, Lifetime
from function.frontend.cfg.pointers import NULL, Handle, Pointer, object_of, same_address
from function.frontend.lowering import arithmetic, copies, floating
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import (
    VOLATILE,
    Address,
    Aggregate,
    Memory,
    Nothing,
    Number,
    Place,
    Real,
    Register,
    Value,
    indicator,
    literal,
)
from function.frontend.types import ArrayOf, Floating, Integer, PointerTo, Record, Scalar, Type
from function.ir import build
from function.ir.expr import FALSE, TRUE, App, Bounds, Const, Expr, Op, Var, const
from function.ir.program import Assign, Havoc, Jump, Origin, Symbol

_FLOATING_POINT = "floating-point arithmetic"
_IN_RANGE = "An integer that is converted to a floating type has not overflowed."
_NO_OBJECT = Bounds(-4096, 4095)  # addresses; Linux maps neither the first page nor the last


def register(cx: Context, kind: Type, name: str = TEMPORARY, text: str = "") -> Register:
    symbol = Symbol(text or name, function=cx.frame.function or None)
    if isinstance(kind, Integer):
        bounds = cx.model.bounds(kind)
        symbol = symbol._replace(bounds=bounds, fits=None if bounds else kind.range)
        return Register(cx.cfg.variable(name, symbol), kind)
    if floating.precision(kind, cx.model):
        symbol = symbol._replace(text=cx.model.code_text(symbol.text), bounds=cx.model.codes)
        return Register(cx.cfg.variable(name, symbol), kind)
    if isinstance(kind, PointerTo):
        return Register(cx.cfg.handle(name, symbol, kind.target), kind)
    return Register(None, kind)


def variables(place: Place | None) -> tuple[Var, ...]:
    storage = place.storage if isinstance(place, Register) else None
    return (storage,) if isinstance(storage, Var) else storage or ()


def allocate(
    cx: Context,
    name: str,
    size: Expr | None,
    lifetime: Lifetime,
    contents: Contents,
    kind: Type | None = None,
) -> Pointer:
    local = lifetime in (Lifetime.AUTOMATIC, Lifetime.DYNAMIC)
    handle = cx.cfg.handle(f"&{name}", Symbol(name, None, cx.frame.function if local else None))
    if not local:
        cx.cfg.shared.update(handle)
    cx.allocations[handle] = op.Allocate(handle, size, lifetime, contents, cx.position, kind)
    cx.cfg.emit(cx.allocations[handle])
    return Pointer(handle)


def reallocate(cx: Context, place: Memory) -> None:
    assert place.pointer.base is not None
    cx.cfg.emit(cx.allocations[place.pointer.base])


def address_of(cx: Context, value: Value) -> Value:
    """The address of a struct or union. Other values stand for themselves."""
    if isinstance(value, Aggregate):
        return Address(value.pointer, cx.model.pointer(value.type))
    return value


def leak(cx: Context, value: Value) -> None:
    """A value goes where it is not followed, such as among variadic arguments."""
    if isinstance(address := address_of(cx, value), Address):
        cx.cfg.emit(op.Expose(untyped(cx, address.pointer, address.type.target)))


def temporary(cx: Context, kind: Type, text: str = "") -> Place:
    if not isinstance(kind, Record | ArrayOf):
        return register(cx, kind, TEMPORARY, text)
    size = sized(cx, kind)
    return Memory(allocate(cx, TEMPORARY, size, Lifetime.AUTOMATIC, Contents.UNINITIALISED), kind)


def sized(cx: Context, kind: Type) -> Expr:
    size = types.size_of(kind)
    if size is None:
        while isinstance(kind, ArrayOf):
            kind = kind.element
        if isinstance(kind, Record) and kind.obstacle:
            raise kind.obstacle
        raise cx.error("the size of an incomplete type is needed")
    return size


def havoc(cx: Context, place: Register, origin: Origin, what: str) -> None:
    if isinstance(place.storage, Var) and isinstance(place.type, Integer):
        cx.cfg.emit(Havoc(place.storage, origin, cx.position, what, place.type.range))
    elif isinstance(place.storage, Var):
        cx.cfg.emit(Assign(place.storage, floating.untracked(cx.model)))
    elif isinstance(place.storage, Handle) and isinstance(place.type, PointerTo):
        valid = origin is not Origin.UNINITIALISED
        alignment = cx.model.alignment(place.type.target) if valid else None
        cx.cfg.emit(op.Forge(place.storage, alignment, what, cx.position))


def argument(cx: Context, kind: Type, name: str, function: str | None) -> Value:
    """Any value that the caller can give the parameter or the global `name`."""
    if isinstance(kind, Integer):
        variable = cx.cfg.variable(name, Symbol(name, kind.range, function))
        cx.cfg.emit(Havoc(variable, Origin.PARAMETER, cx.position, name, kind.range))
        return Number(variable, kind, kind.range)
    if isinstance(kind, PointerTo):
        handle = cx.cfg.handle(name, Symbol(name, function=function), kind.target)
        cx.cfg.emit(op.Receive(handle, kind, name, cx.position))
        return Address(Pointer(handle), kind)
    if isinstance(kind, Record):
        size = sized(cx, kind)
        return Aggregate(allocate(cx, name, size, Lifetime.STATIC, Contents.PARAMETER, kind), kind)
    return unknown(cx, kind, name)


def received(name: str, kind: Type, value: Value | None) -> Received:
    if isinstance(value, Address | Aggregate):
        return Received(name, kind, value.pointer)
    return Received(name, kind, value.expr if isinstance(value, Number) else None)


def unknown(cx: Context, kind: Type, what: str) -> Value:
    """Any value of the type, as an over-approximation of `what`."""
    place = temporary(cx, kind, what)
    if isinstance(place, Register):
        havoc(cx, place, Origin.INEXACT, what)
    else:
        cx.cfg.emit(op.Fill(place.pointer, sized(cx, kind), None, what, cx.position))
    return read(cx, place)


def unknown_between(cx: Context, kind: Integer, bounds: Bounds, what: str) -> Number:
    variable = cx.cfg.variable(TEMPORARY, Symbol(what, bounds, cx.frame.function))
    cx.cfg.emit(Havoc(variable, Origin.INEXACT, cx.position, what, bounds))
    return Number(variable, kind, bounds)


def floating_test(cx: Context, known: Expr, outcome: Expr) -> Expr:
    """`outcome` where `known` holds, and either truth value elsewhere."""
    if known is TRUE:
        return outcome
    guess = unknown_between(cx, types.INT, Bounds(0, 1), _FLOATING_POINT)
    return build.ite(known, outcome, build.gt(guess.expr, const(0)))


def read(cx: Context, place: Place) -> Value:
    kind = place.type
    if isinstance(place, Memory):
        return _load(cx, place)
    if isinstance(place.storage, Var) and isinstance(kind, Integer):
        cx.reads += place.storage in cx.cfg.shared
        return Number(place.storage, kind, cx.model.bounds(kind))
    if isinstance(place.storage, Handle) and isinstance(kind, PointerTo):
        cx.reads += place.storage.object in cx.cfg.shared
        return Address(Pointer(place.storage), kind)
    if not isinstance(kind, Floating):
        return Nothing()
    cx.reads += place.storage in cx.cfg.shared
    return Real(None, kind, place.storage if isinstance(place.storage, Var) else None)


def _load(cx: Context, place: Memory) -> Value:
    kind = place.type
    if isinstance(kind, ArrayOf):
        return Address(place.pointer, cx.model.pointer(kind.element))
    if isinstance(kind, types.Signature):
        return Address(place.pointer, cx.model.pointer(kind))
    cx.reads += 1
    if isinstance(kind, Record):
        return Aggregate(place.pointer, kind)
    if not isinstance(kind, Scalar):
        return Nothing()
    if place.text.startswith(VOLATILE):
        return unknown(cx, kind, f"`{place.text}`")
    loaded = register(cx, kind, TEMPORARY, place.text)
    cx.cfg.emit(op.Load(loaded.storage, place.pointer, kind, cx.position, place.text))
    return read(cx, loaded)


def write(cx: Context, place: Place, value: Value) -> Value:
    """Convert `value` and store it. The result is the value of the assignment."""
    value = convert(cx, value, place.type)
    if isinstance(place, Register):
        if isinstance(place.storage, Var) and isinstance(value, Number | Real):
            cx.writes += place.storage in cx.cfg.shared
            code = value.expr if isinstance(value, Number) else floating.code_of(value, cx.model)
            cx.cfg.emit(Assign(place.storage, code))
            if isinstance(value, Number) and _is_negated(value):
                cx.negated.add(place.storage)
        elif isinstance(place.storage, Handle) and isinstance(value, Address):
            cx.writes += place.storage.object in cx.cfg.shared
            cx.cfg.emit(op.Point(place.storage, value.pointer))
        return read(cx, place)
    cx.writes += 1
    if isinstance(value, Aggregate):
        copies.assign(cx, place.pointer, value.pointer, value.type)
        return Aggregate(place.pointer, value.type)
    if not isinstance(value, Nothing):
        cx.cfg.emit(op.Store(place.pointer, held(cx, value), value.type, cx.position))
    return value


def held(cx: Context, value: Value) -> Expr | Pointer | None:
    """What a cell of memory keeps of a scalar."""
    if isinstance(value, Number):
        return value.expr
    if isinstance(value, Real):
        return floating.code_of(value, cx.model)
    return value.pointer if isinstance(value, Address) else None


def _is_negated(value: Number) -> bool:
    """Whether an unsigned value is that of a negative number, as far as its form shows."""
    match value.expr:
        case Const(number):
            return not value.type.signed and number > value.type.range.high // 2
        case App(Op.WRAP, (inner, *_)) if not value.type.signed:
            terms, constant = build.linear_parts(inner)
            return constant <= 0 and max(terms.values()) < 0
    return False


def choose(cx: Context, target: Handle, condition: Expr, then: Pointer, otherwise: Pointer) -> None:
    cfg = cx.cfg
    first, second, after = cfg.block(), cfg.block(), cfg.block()
    cfg.branch(condition, first, second)
    cfg.emit(op.Point(target, then))
    cfg.close(Jump(after), second)
    cfg.emit(op.Point(target, otherwise))
    cfg.enter(after)


def frozen(cx: Context, value: Value) -> Value:
    """The same value, safe from later assignments."""
    if isinstance(value, Nothing) or _is_settled(value):
        return value
    is_member = isinstance(value, Address) and (value.pointer.window or value.pointer.part)
    if isinstance(value, Address) and is_member and type(value.pointer.delta) is Const:
        base = frozen(cx, value._replace(pointer=Pointer(value.pointer.base)))
        assert isinstance(base, Address)  # it stays in its member
        return value._replace(pointer=value.pointer._replace(base=base.pointer.base))
    saved = write(cx, temporary(cx, value.type), value)
    if isinstance(value, Number) and isinstance(saved, Number):
        return value._replace(expr=saved.expr)
    return saved


def untyped(cx: Context, pointer: Pointer, target: Type) -> Pointer:
    """A pointer to `target`, for a use that does not go by the names of members."""
    if not cx.is_flat or pointer.base is None:
        return pointer
    return pointer._replace(part=members.described(pointer.part, target))


def _is_settled(value: Number | Real | Address | Aggregate) -> bool:
    """Temporaries and the addresses of objects are written in one place only."""
    if isinstance(value, Number):
        parts = [value.expr]
    elif isinstance(value, Real):
        parts = [value.code or const(0)]
    else:
        parts = [object_of(value.pointer), value.pointer.delta]
    return not isinstance(value, Aggregate) and all(
        isinstance(part, Const)
        or (isinstance(part, Var) and part.name.startswith((TEMPORARY, "&")))
        for part in parts
    )


def truth(cx: Context, value: Value) -> Expr:
    if isinstance(value, Number):
        return build.not_(build.zero(value.expr))
    if isinstance(value, Address):
        return build.not_(same_address(value.pointer, NULL))
    if not isinstance(value, Real):
        raise cx.error("a scalar value is needed")
    if value.constant is None:
        code = floating.code_of(value, cx.model)
        return floating_test(cx, floating.is_tracked(cx.model, code), build.not_(build.zero(code)))
    return TRUE if value.constant else FALSE


def expect_object(cx: Context, value: Value, what: str) -> None:
    """A run in which `value` is NULL may end here."""
    if isinstance(value, Address):
        for step in cx.cfg.may_trap(truth(cx, value), what, cx.position):
            cx.cfg.emit(step)


def convert(cx: Context, value: Value, kind: Type) -> Value:
    if isinstance(kind, Integer):
        return to_integer(cx, value, kind)
    if isinstance(kind, PointerTo):
        return to_pointer(cx, value, kind)
    if isinstance(kind, Floating):
        return to_floating(cx, value, kind)
    if isinstance(kind, types.Void):
        return Nothing()
    if value.type is not kind:
        raise cx.error("a value has an incompatible type")
    return value


def to_integer(cx: Context, value: Value, kind: Integer) -> Number:
    if isinstance(value, Number):
        return arithmetic.convert(cx, value, kind)
    if kind.rank == types.BOOL.rank:
        return indicator(truth(cx, value), kind)
    if isinstance(value, Address):
        pointer = untyped(cx, value.pointer, value.type.target)
        return arithmetic.convert(cx, _numeric_address(cx, pointer), kind)
    if not isinstance(value, Real):
        raise cx.error("a scalar value is needed")
    if value.constant is not None and kind.range.low <= int(value.constant) <= kind.range.high:
        return literal(int(value.constant), kind)
    code = floating.code_of(value, cx.model)
    whole = floating.whole_part(code, cx.model)
    guess = unknown_between(cx, kind, kind.range, _FLOATING_POINT)
    fits = build.and_(floating.is_finite(cx.model, code), build.between(whole, *kind.range))
    return guess._replace(expr=build.ite(fits, whole, guess.expr))


def _numeric_address(cx: Context, pointer: Pointer) -> Number:
    size = cx.model.size
    number = pointer.delta
    if pointer.base is not None:
        number = cx.cfg.variable(TEMPORARY, Symbol("an address", function=cx.frame.function))
        cx.cfg.emit(op.Expose(pointer))
        cx.cfg.emit(op.Locate(number, pointer, cx.position))
    return arithmetic.convert(cx, Number(number, cx.model.ptrdiff, None), size)


def to_pointer(cx: Context, value: Value, kind: PointerTo) -> Address:
    if isinstance(value, Address):  # a cast may lead from a member array back to its struct
        if value.type == kind:
            return value
        is_typed = cx.is_flat and value.pointer.base is not None
        part = members.cast(value.pointer.part, value.type.target) if is_typed else None
        return Address(value.pointer._replace(window=None, part=part), kind)
    if not isinstance(value, Number):
        raise cx.error("a pointer is needed")
    number = arithmetic.convert(cx, value, cx.model.size)
    number = arithmetic.convert(cx, number, cx.model.ptrdiff)
    plain, is_plain = Pointer(None, number.expr), build.between(number.expr, *_NO_OBJECT)
    if is_plain is TRUE:
        return Address(plain, kind)
    handle = cx.cfg.handle(TEMPORARY, Symbol(TEMPORARY, function=cx.frame.function))
    cx.cfg.emit(op.Forge(handle, 1, "an integer cast to a pointer", cx.position))
    if is_plain is not FALSE:
        choose(cx, handle, is_plain, plain, Pointer(handle))
    return Address(Pointer(handle), kind)


def to_floating(cx: Context, value: Value, kind: Floating) -> Real:
    if isinstance(value, Number):
        whole = _within_type(cx, value) if cx.model.scale else value.expr
        return floating.from_integer(whole, value.type.width, kind, cx.model)
    if not isinstance(value, Real):
        raise cx.error("an arithmetic value is needed")
    return floating.converted(value, kind, cx.model)


def _within_type(cx: Context, value: Number) -> Expr:
    """A limit that no `int` can hold would make every fractional counter stall below it."""
    fits = build.between(value.expr, *value.type.range)
    if fits is TRUE or cx.model.bounds(value.type):
        return value.expr
    cx.cfg.assume_that(_IN_RANGE)
    other = unknown_between(cx, value.type, value.type.range, "an integer that has overflowed")
    return build.ite(fits, value.expr, other.expr)
