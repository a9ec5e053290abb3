"""The engines' access to z3. Queries go in as SMT-LIB text, which is the fast way."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import z3

from function.ir import smtlib
from function.ir.evaluate import ArrayValue, Value
from function.ir.expr import Expr, Sort, Var, subterms
from function.solver.budget import Deadline


class Model(dict[Var, Value]):
    """A satisfying state. Values are fetched when they are first read; a free one is zero."""

    def __init__(self, model: Any) -> None:
        super().__init__()
        self._model = model

    def __missing__(self, variable: Var) -> Value:
        value = self[variable] = self._fetch(variable)
        return value

    def integer(self, variable: Var) -> int:
        value = self[variable]
        assert isinstance(value, int)
        return value

    def _fetch(self, variable: Var) -> Value:
        if variable.sort is Sort.ARRAY:
            array = z3.Array(smtlib.symbol(variable), z3.IntSort(), z3.IntSort())
            return _array_value(self._model.eval(array, model_completion=True))
        context = self._model.ctx.ref()
        value = z3.Z3_model_get_const_interp(context, self._model.model, _constant(variable).ast)
        return int(z3.Z3_get_numeral_string(context, value)) if value else 0


_constants: dict[Var, Any] = {}


def _constant(variable: Var) -> Any:
    if variable not in _constants:
        _constants[variable] = z3.Int(smtlib.symbol(variable)).decl()
    return _constants[variable]


def _array_value(array: Any) -> ArrayValue:
    """An array given as stores over a constant. Any other shape reads as zeros."""
    cells: dict[int, int] = {}
    while z3.is_store(array):
        array, index, value = array.children()
        cells.setdefault(index.as_long(), value.as_long())
    default = array.arg(0).as_long() if z3.is_K(array) else 0
    return ArrayValue(default, {index: v for index, v in cells.items() if v != default})


class Solver:
    """An incremental solver whose queries end by `deadline`, and each within `patience` seconds."""

    def __init__(self, deadline: Deadline, patience: float = 1e6) -> None:
        self.deadline = deadline
        self.patience = patience
        self._solver = z3.SimpleSolver()
        self._declared: set[Var | str] = set()  # z3 keeps declarations across `pop`
        self._timeout = 0.0

    def add(self, formula: Expr) -> None:
        nodes = subterms((formula,))
        fresh = [node for node in nodes if isinstance(node, Var) and node not in self._declared]
        self._declared.update(fresh)
        lines = [smtlib.declaration(variable) for variable in fresh]
        facts = [f"(assert {smtlib.term(lemma)})" for lemma in smtlib.lemmas(nodes)]
        if facts and smtlib.BITAND_DECLARATION not in self._declared:
            self._declared.add(smtlib.BITAND_DECLARATION)
            lines.append(smtlib.BITAND_DECLARATION)
        self.add_text("\n".join([*lines, *facts, f"(assert {smtlib.term(formula, nodes)})"]))

    def add_text(self, script: str) -> None:
        """Raw SMT-LIB declarations and assertions, for unknowns that are not `Expr`s."""
        self._solver.from_string(script)

    @contextmanager
    def scope(self, *formulas: Expr) -> Iterator[None]:
        """What is added inside, `formulas` first, is taken back at the end."""
        self._solver.push()
        try:
            for formula in formulas:
                self.add(formula)
            yield
        finally:
            self._solver.pop()

    def check(self) -> bool | None:
        """Satisfiable, unsatisfiable, or None if z3 gave up. Past the deadline it raises."""
        self.deadline.check()
        allowed = min(self.deadline.remaining, self.patience)
        if not 0 < self._timeout <= allowed + 0.1:  # setting it is slower than a small query
            self._timeout = allowed
            self._solver.set("timeout", max(1, int(1000 * allowed)))
        answer = z3.Z3_solver_check(self._solver.ctx.ref(), self._solver.solver)
        return None if answer == z3.Z3_L_UNDEF else bool(answer == z3.Z3_L_TRUE)

    def model(self) -> Model:
        """After `check` returned True. It stays valid when the solver moves on."""
        return Model(self.raw_model())

    def raw_model(self) -> Any:
        return self._solver.model()

    def find(self, *formulas: Expr) -> Model | None:
        """A state that also satisfies `formulas`; None if there is none or z3 gave up."""
        with self.scope(*formulas):
            return self.model() if self.check() else None

    def refutes(self, *formulas: Expr) -> bool:
        """Whether it is certain that no state also satisfies `formulas`."""
        with self.scope(*formulas):
            return self.check() is False
