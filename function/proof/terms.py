"""Expressions as JSON.

A number is a constant and a string an integer variable. A list is an operator and its operands,
`["array", name]` an array variable, and `["term", n]` the nth entry of a table of shared terms.
"""

from __future__ import annotations

from typing import Any

from function.ir.expr import App, Const, Expr, Op, Sort, Var, const, subterms, var
from function.ir.rewrite import apply

_INLINE_HEIGHT = 4  # taller terms go to the table, so that the text is neither deep nor repetitive
_MAX_DEPTH = 100
_MAX_PRECISION = 128
_I, _B, _A = Sort.INT, Sort.BOOL, Sort.ARRAY
_VARIADIC = {Op.ADD: _I, Op.AND: _B, Op.OR: _B}
_SIGNATURES: dict[Op, tuple[tuple[Sort, ...], ...]] = {
    **dict.fromkeys((Op.MUL, Op.QUOT, Op.REM, Op.DIV, Op.MOD, Op.BITAND), ((_I, _I),)),
    **dict.fromkeys((Op.FILLED, Op.NONNEG, Op.ZERO), ((_I,),)),
    Op.ROUND: ((_I, _I),),
    Op.WRAP: ((_I, _I, _I),),
    Op.ITE: ((_B, _I, _I), (_B, _A, _A)),
    Op.SELECT: ((_A, _I),),
    Op.STORE: ((_A, _I, _I),),
    Op.NOT: ((_B,),),
    Op.FORALL: ((_I, _B),),
}


class MalformedError(Exception):
    """JSON that does not have the shape of a certificate."""


class TermWriter:
    def __init__(self) -> None:
        self.table: list[Any] = []
        self._written: dict[Expr, Any] = {}

    def __call__(self, expr: Expr) -> Any:
        for node in () if expr in self._written else subterms((expr,)):
            if node not in self._written:
                self._written[node] = self._write(node)
        return self._written[expr]

    def _write(self, node: Expr) -> Any:
        if isinstance(node, Const):
            return node.value
        if isinstance(node, Var):
            return node.name if node.sort is Sort.INT else ["array", node.name]
        assert isinstance(node, App)
        form = [node.op.value, *[self._written[arg] for arg in node.args]]
        if node.height <= _INLINE_HEIGHT:
            return form
        self.table.append(form)
        return ["term", len(self.table) - 1]


class TermReader:
    def __init__(self, table: list[Any]) -> None:
        self._table: list[Expr] = []
        for form in table:
            self._table.append(self._read(form, 0))

    def __call__(self, form: Any, sort: Sort | None = None) -> Expr:
        expr = self._read(form, 0)
        if sort not in (None, expr.sort):
            raise MalformedError(f"{_shown(form)} has the wrong type")
        return expr

    def _read(self, form: Any, depth: int) -> Expr:
        match form:
            case int() if not isinstance(form, bool):
                return const(form)
            case str():
                return var(form)
            case ["array", str(name)]:
                return var(name, Sort.ARRAY)
            case ["term", int(index)] if 0 <= index < len(self._table):
                return self._table[index]
            case [str(name), *operands] if name in _OPS and depth < _MAX_DEPTH:
                args = [self._read(operand, depth + 1) for operand in operands]
                if _well_typed(_OPS[name], args):
                    return apply(_OPS[name], args)
        raise MalformedError(f"{_shown(form)} is not a term")


_OPS = {op.value: op for op in Op}


def _well_typed(op: Op, args: list[Expr]) -> bool:
    if op in _VARIADIC:
        return all(arg.sort is _VARIADIC[op] for arg in args)
    if tuple(arg.sort for arg in args) not in _SIGNATURES[op]:
        return False
    if op is Op.ROUND:
        return isinstance(args[1], Const) and 1 < args[1].value <= _MAX_PRECISION
    if op is Op.WRAP:
        _, low, high = args
        return isinstance(low, Const) and isinstance(high, Const) and low.value <= high.value
    return op is not Op.FORALL or isinstance(args[0], Var)


def _shown(form: Any) -> str:
    import reprlib

    return reprlib.repr(form)
