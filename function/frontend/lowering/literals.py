"""The values of constants and string literals."""

from __future__ import annotations

import re
from fractions import Fraction

from pycparser import c_ast

from function.frontend import types
from function.frontend.lowering import floating
from function.frontend.lowering.values import Number, Real, literal
from function.frontend.types import DataModel, Integer

_ESCAPES = {"a": 7, "b": 8, "e": 27, "E": 27, "f": 12, "n": 10, "r": 13, "t": 9, "v": 11}
_CHARACTER = r"(?s)\\([0-7]{1,3})|\\x([0-9a-fA-F]+)|\\(u.{4}|U.{8})|\\(.)|(.)"
_LARGEST_EXPONENT, _MOST_DIGITS = 20_000, 4000  # of a floating constant that is computed
_WIDE = {"L": types.INT, "U": types.unsigned(types.INT), "u": types.unsigned(types.SHORT)}


def is_string(node: c_ast.Node) -> bool:
    return isinstance(node, c_ast.Constant) and node.type == "string"


def number(node: c_ast.Constant, model: DataModel) -> Number | Real:
    """Raises ValueError if the constant is malformed."""
    if node.value.endswith("'"):
        return _character(node.value)
    if node.type in ("float", "double", "long double"):
        return _floating(node.value.lower(), model)
    return _integer(node.value.lower(), model)


def _integer(text: str, model: DataModel) -> Number:
    """The first type that fits, of those that the base and the suffix allow (C11 6.4.4.1)."""
    digits = text.rstrip("ul")
    value = int(digits, 8) if digits[0] == "0" and digits.isdigit() else int(digits, 0)
    for signed in (types.INT, model.long, types.LONG_LONG)[text.count("l") :]:
        if "u" not in text and value <= signed.range.high:
            return literal(value, signed)
        if ("u" in text or digits[0] == "0") and value < 1 << signed.width:
            return literal(value, types.unsigned(signed))
    if "u" not in text and model.word == 8:
        return literal(value % 2**64, types.INT128)
    return literal(value % 2**64, types.unsigned(types.LONG_LONG))


def _floating(text: str, model: DataModel) -> Real:
    kind = {"f": types.FLOAT, "l": model.long_double}.get(text[-1], types.DOUBLE)
    digits = text.rstrip("fl")
    is_hexadecimal = digits.startswith("0x")
    mantissa, _, power = digits.removeprefix("0x").partition("p" if is_hexadecimal else "e")
    whole, _, fraction = mantissa.partition(".")
    radix, base = (16, 2) if is_hexadecimal else (10, 10)
    if abs(exponent := int(power or 0)) > _LARGEST_EXPONENT or len(mantissa) > _MOST_DIGITS:
        return Real(None, kind)
    value = Fraction(int(whole + fraction, radix), radix ** len(fraction))
    return floating.constant(value * Fraction(base) ** exponent, kind, model)


def _character(text: str) -> Number:
    kind, codes = characters(text)
    if codes and kind.size > 1:  # gcc keeps the last of several
        return literal(codes[-1], kind)
    if len(codes) == 1:
        return literal(codes[0])
    joined = int.from_bytes(bytes(code % 256 for code in codes), "big")
    return literal((joined + 2**31) % 2**32 - 2**31)


def _units(letter: str, size: int) -> list[int]:
    """Its code units in UTF-8, UTF-16 or UTF-32."""
    if size == 1:
        return list(letter.encode("utf-8", "surrogateescape"))
    if size == 4 or ord(letter) < 0x10000:
        return [ord(letter)]
    high, low = divmod(ord(letter) - 0x10000, 0x400)
    return [0xD800 + high, 0xDC00 + low]


def characters(text: str) -> tuple[Integer, list[int]]:
    """The type and the values of the characters between the quotes."""
    prefix, _, body = text[:-1].partition(text[-1])
    kind = _WIDE.get(prefix, types.CHAR)
    codes: list[int] = []
    for octal, hexadecimal, universal, escaped, plain in re.findall(_CHARACTER, body):
        if octal or hexadecimal:
            codes.append(int(octal, 8) if octal else int(hexadecimal, 16))
        elif escaped:
            codes.append(_ESCAPES.get(escaped, ord(escaped)))
        else:
            letter = plain or chr(int(universal[1:], 16))
            codes += _units(letter, kind.size)
    low = kind.range.low
    return kind, [(code - low) % (1 << kind.width) + low for code in codes]
