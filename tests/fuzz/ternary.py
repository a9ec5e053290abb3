"""Three-valued execution of the IR: what depends on an inexact or unset value is `UNKNOWN`."""

from function.ir.evaluate import OPERATIONS, ArrayValue
from function.ir.expr import App, Const, Op, Sort
from function.ir.interpreter import Machine
from function.ir.program import Branch, Origin


class Unknown:
    """It counts as true, so a run passes an assumption that may hold."""


UNKNOWN = Unknown()


class UnknownBranchError(Exception):
    """The path itself depends on an unknown value."""


class TernaryMachine(Machine):
    def __init__(self, program):
        super().__init__(program, _choose)
        blocks = (b for procedure in program.procedures.values() for b in procedure.blocks.values())
        self._tests = {b.terminator.condition for b in blocks if isinstance(b.terminator, Branch)}

    def value(self, expr):
        value = self._evaluate(expr, {})
        if value is UNKNOWN and expr in self._tests:
            raise UnknownBranchError
        return value

    def _evaluate(self, expr, known):
        if not isinstance(expr, App):
            return expr.value if isinstance(expr, Const) else self.state[expr]
        if expr not in known:
            if expr.op is Op.ITE and (test := self._evaluate(expr.args[0], known)) is not UNKNOWN:
                known[expr] = self._evaluate(expr.args[1 if test else 2], known)
            else:
                known[expr] = _apply(expr, [self._evaluate(arg, known) for arg in expr.args])
        return known[expr]


def _apply(expr, values):
    stores_unknown = expr.op is Op.FILLED or (expr.op is Op.STORE and values[1] is not UNKNOWN)
    if UNKNOWN not in values or stores_unknown:
        return OPERATIONS[expr.op](values)
    if expr.op is Op.AND and not all(values):
        return False
    if expr.op is Op.OR and any(value and value is not UNKNOWN for value in values):
        return True
    return _unknown(expr.sort)


def _choose(havoc, _):
    return 0 if havoc.origin is Origin.INPUT else _unknown(havoc.target.sort)


def _unknown(sort):
    return ArrayValue(UNKNOWN, {}) if sort is Sort.ARRAY else UNKNOWN
