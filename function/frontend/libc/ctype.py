"""Models of the functions of <ctype.h> and of glibc's macros for them, in the "C" locale."""

from __future__ import annotations

from collections.abc import Sequence

from pycparser import c_ast

from function.frontend import types
from function.frontend.libc import modelling, names
from function.frontend.libc.modelling import Models
from function.frontend.lowering import expressions, operators, storage
from function.frontend.lowering.callgraph import callee_name
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Number, Value
from function.ir import build
from function.ir.expr import Bounds, Const, Expr, const

_TABLES = ("__ctype_b_loc", "__ctype_tolower_loc", "__ctype_toupper_loc")
_BITS = {  # of the entries of `__ctype_b_loc`
    "isblank": 0,
    "iscntrl": 1,
    "ispunct": 2,
    "isalnum": 3,
    "isupper": 8,
    "islower": 9,
    "isalpha": 10,
    "isdigit": 11,
    "isxdigit": 12,
    "isspace": 13,
    "isprint": 14,
    "isgraph": 15,
}
_CLASSES = {  # the first and the last character of each run
    "isalnum": ("09", "AZ", "az"),
    "isalpha": ("AZ", "az"),
    "isascii": ("\0\x7f",),
    "isblank": ("\t\t", "  "),
    "iscntrl": ("\0\x1f", "\x7f\x7f"),
    "isdigit": ("09",),
    "isgraph": ("!~",),
    "islower": ("az",),
    "isprint": (" ~",),
    "ispunct": ("!/", ":@", "[`", "{~"),
    "isspace": ("\t\r", "  "),
    "isupper": ("AZ",),
    "isxdigit": ("09", "AF", "af"),
}


def _is_in(code: Expr, name: str) -> Expr:
    return build.or_(*[build.between(code, *map(ord, run)) for run in _CLASSES[name]])


def _argument(cx: Context, value: Value) -> Expr:
    if "setlocale" in names.in_use(cx.callgraph):
        cx.refuse("a class of characters in a program that sets the locale")
    return modelling.integer(cx, value)


def _classify(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return modelling.yes_or_no(cx, name, _is_in(_argument(cx, values[0]), name))


def _change_case(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """Libraries differ on negative characters other than EOF."""
    code = _argument(cx, values[0])
    source, step = ("isupper", 32) if name == "tolower" else ("islower", -32)
    changed = build.ite(_is_in(code, source), build.add(code, const(step)), code)
    other = storage.unknown_between(cx, types.INT, types.INT.range, f"{name}()")
    return other._replace(expr=build.ite(build.between(code, -1, 255), changed, other.expr))


def _to_ascii(cx: Context, name: str, values: Sequence[Value]) -> Value:
    code = build.mod(modelling.integer(cx, values[0]), const(128))
    return Number(code, types.INT, Bounds(0, 127))


def _table(cx: Context, node: c_ast.Node) -> str | None:
    """The function, if `node` is like `(*__ctype_b_loc())[c]`."""
    match node:
        case c_ast.ArrayRef(name=c_ast.UnaryOp(op="*", expr=c_ast.FuncCall() as call)):
            name = callee_name(call)
            return name if name in _TABLES and name not in cx.callgraph.functions else None
    return None


def _entry(code: Expr, mask: int) -> Number:
    bits = [(name, 1 << bit) for name, bit in _BITS.items() if mask >> bit & 1]
    parts = [build.ite(_is_in(code, name), const(bit), const(0)) for name, bit in bits]
    return Number(build.add(*parts), types.unsigned(types.SHORT), Bounds(0, mask % 2**16))


def lookup(cx: Context, node: c_ast.Node) -> Value | None:
    """The value of an entry of one of glibc's tables, perhaps masked. None for any other node."""
    is_masked = isinstance(node, c_ast.BinaryOp) and node.op == "&"
    entry = node.left if is_masked else node
    table = _table(cx, entry)
    if table is None or (is_masked and table != _TABLES[0]):
        return None
    index = storage.frozen(cx, expressions.value(cx, entry.subscript))
    if table != _TABLES[0]:
        return _change_case(cx, table.split("_")[-2], [index])
    code = _argument(cx, index)
    if not is_masked:
        return _entry(code, -1)
    mask = expressions.value(cx, node.right)
    if isinstance(mask, Number) and isinstance(mask.expr, Const):
        kind = operators.common_type(cx, types.INT, mask.type)
        return storage.convert(cx, _entry(code, mask.expr.value), kind)
    return operators.binary(cx, "&", _entry(code, -1), mask)


MODELS: Models = {
    **dict.fromkeys(_CLASSES, ("n", _classify)),
    **dict.fromkeys(("tolower", "toupper"), ("n", _change_case)),
    "toascii": ("n", _to_ascii),
}
