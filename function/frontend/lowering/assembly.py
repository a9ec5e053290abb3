"""Inline assembly for x86 that runs straight through, or jumps to the labels that it lists."""

from __future__ import annotations

import re
from collections.abc import Sequence

from function.frontend import types
from function.frontend.cfg.instructions import Fill
from function.frontend.lowering import expressions, labels, literals, storage, unknown_code
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Memory, Number, Place, Value
from function.frontend.syntax.nodes import Assembly, Operand
from function.frontend.types import Integer, PointerTo
from function.ir.expr import Const

_WHAT = "inline assembly"
_ASSUMPTION = "Inline assembly does not fault, and changes only what its operands and clobbers say."
_IDLE = re.compile(r"nop|pause|rep|[lms]fence")
_STRAIGHT = re.compile(
    r"""(mov|movabs|mov[sz][bwlx]|lea|xchg|xadd|cmpxchg(8b|16b)?|bswap|add|adc|adcx|adox|sub|sbb|inc
    |dec|neg|i?mul|mulx|i?div|and|andn|x?or|not|test|cmp|s[ah][lr]|sh[lr]d|r[oc][lr]|bt[crs]?|bs[fr]
    |popcnt|[lt]zcnt|crc32|rdrand|rdseed|stos|lods|scas|cmps|movs)[bwlq]?
    |(set|cmov)[a-z]{1,4}|cpuid|rdtscp?|xgetbv|cl[cd]|stc|cltq|cltd|cqto|cdq|cqo|prefetch\w*|clflush
    |f(sqrt|abs|chs|sin|cos|patan|rndint|n?stcw|n?stsw|wait)|f(ld|stp?|ild|istp?)(s|t|l|ll)?
    |v?(mov[au]?|add|sub|mul|div|sqrt|min|max|and|x?or)[sp][sd]|v?mov(d|dq[au])|v?cvt\w+
    |v?p(x?or|and|add\w+|sub\w+|shuf\w+|cmp\w+|movmskb)|vzeroupper|emms""",
    re.VERBOSE,
)
_REACHES_MEMORY = re.compile(r"[([]|\b(bt[crs]|stos|movs)[bwlq]?\b")
_STACK_OR_SYSTEM = re.compile(r"[er]?sp|spl|[er]ip|[cd]r\d+|[cdes]s")  # registers


def statement(cx: Context, node: Assembly) -> None:
    position, instructions = cx.position, _instructions(node)
    if not all(_is_understood(node, instruction) for instruction in instructions):
        cx.refuse(_WHAT)
        return
    outputs = [_pinned(cx, expressions.place(cx, o.expression)) for o in node.outputs]
    inputs = [storage.frozen(cx, _input(cx, operand)) for operand in node.inputs]
    cx.position = position
    if instructions:
        _run(cx, node, outputs, inputs, bool(_REACHES_MEMORY.search(";".join(instructions))))
    for number, (operand, place) in enumerate(zip(node.outputs, outputs, strict=True)):
        if instructions:
            _clobber(cx, place)
        elif "+" not in operand.constraint:
            names = (str(number), f"[{operand.name}]")
            tied = [v for o, v in zip(node.inputs, inputs, strict=True) if o.constraint in names]
            _pass_on(cx, place, tied, inputs)
    if instructions and node.labels:
        blocks = [cx.cfg.block() for _ in node.labels]
        labels.choose(cx, blocks, _WHAT)
        for block, name in zip(blocks, node.labels, strict=True):
            cx.frame.gotos.append((cx.spot(block)._replace(cleanups=()), labels.used(cx, name)))


def _instructions(node: Assembly) -> list[str]:
    """Those of the template that do something, without the prefix `lock`."""
    text = "".join(chr(code % 256) for code in literals.characters(f'"{node.template}"')[1])
    parts = re.split(r"[;\n]", re.sub(r"#.*", "", text))
    found = [re.sub(r"^\s*(lock\b|rep[nez]*\b(?=\s*\w))", "", part).strip() for part in parts]
    return [part for part in found if part and not _IDLE.fullmatch(part)]


def _is_understood(node: Assembly, instruction: str) -> bool:
    """Its operands may not name a symbol, nor move the stack."""
    mnemonic, _, operands = " ".join(instruction.split()).partition(" ")
    if re.fullmatch(r"j[a-z]{1,4}", mnemonic):
        return bool(node.labels and re.fullmatch(r"%l(\d+|\[\w+\])", operands))
    words = re.findall(r"(%*)([A-Za-z_.][\w.]*)", re.sub(r"%\w?\[\w+\]|\b0x\w+", "", operands))
    is_plain = all(sign and not _STACK_OR_SYSTEM.fullmatch(word.lower()) for sign, word in words)
    return is_plain and bool(_STRAIGHT.fullmatch(mnemonic.lower()))


def _pinned(cx: Context, place: Place) -> Place:
    """The same place, whatever is written before it."""
    if not isinstance(place, Memory):
        return place
    address = storage.frozen(cx, Address(place.pointer, cx.model.pointer(place.type)))
    return expressions.target_of(cx, address)


def _input(cx: Context, operand: Operand) -> Value:
    """An operand that must lie in memory stands for its address."""
    if operand.constraint == "m" and expressions.is_place(cx, operand.expression):
        place = expressions.place(cx, operand.expression)
        if isinstance(place, Memory):
            return Address(place.pointer, cx.model.pointer(place.type))
        return storage.read(cx, place)
    return expressions.value(cx, operand.expression)


def _run(
    cx: Context, node: Assembly, outputs: Sequence[Place], inputs: Sequence[Value], strays: bool
) -> None:
    """Any pointer that it is given may come back. If it `strays`, it acts as a memory clobber."""
    cx.cfg.assume_that(_ASSUMPTION)
    given = list(inputs)
    for operand, place in zip(node.outputs, outputs, strict=True):
        if isinstance(place, Memory) and not set(operand.constraint) <= set("=+&rqabcdSD"):
            given.append(Address(place.pointer, cx.model.pointer(place.type)))
        elif "+" in operand.constraint:
            given.append(storage.read(cx, place))
    for value in given:
        storage.leak(cx, value)
    if strays or "memory" in node.clobbers:
        unknown_code.write(cx, _WHAT, given)


def _clobber(cx: Context, place: Place) -> None:
    if isinstance(place, Memory) and not isinstance(place.type, types.Scalar):
        cx.cfg.emit(Fill(place.pointer, types.size_of(place.type), None, _WHAT, cx.position))
        cx.writes += 1
    else:
        storage.write(cx, place, storage.unknown(cx, place.type, _WHAT))


def _pass_on(cx: Context, place: Place, tied: Sequence[Value], inputs: Sequence[Value]) -> None:
    """Without instructions an output keeps the bits of the input that shares its register."""
    if tied and _fills(tied[0], place.type):
        storage.write(cx, place, tied[0])
        return
    for value in inputs:
        storage.leak(cx, value)
    _clobber(cx, place)


def _fills(value: Value, kind: types.Type) -> bool:
    """Whether converting `value` gives what its bits mean as a `kind`."""
    source = value.type
    if source == kind:
        return True
    if not (isinstance(source, Integer | PointerTo) and isinstance(kind, Integer | PointerTo)):
        return False
    is_natural = (
        isinstance(value, Number) and isinstance(value.expr, Const) and value.expr.value >= 0
    )
    return kind != types.BOOL and (source.size >= kind.size or is_natural)
