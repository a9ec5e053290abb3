"""The engines' access to z3. Queries go in as SMT-LIB text, which is the fast way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from math import inf

from function.ir import libz3, smtlib
from function.ir.evaluate import ArrayValue, Value
from function.ir.expr import Expr, Sort, Var, subterms
from function.ir.work import RESOURCES_PER_UNIT, WORK
from function.proof.obligations import Prover, run_script
from function.solver.budget import METER, Budget, Deadline

_LARGE = 1500  # nodes; on larger formulas, each of z3's steps takes longer in proportion
_SLOWEST = 12  # seconds for a unit of work, after which z3 is taken to have stopped counting


class UndecidedError(Exception):
    """The solver gave up on a query that the caller cannot do without."""


class Model(dict[Var, Value]):
    """A satisfying state. Values are fetched when they are first read; a free one is zero."""

    def __init__(self, model: libz3.Model) -> None:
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
        if variable.sort is not Sort.ARRAY:
            return int(self._model.number(smtlib.symbol(variable)))
        default, cells = self._model.array(smtlib.symbol(variable))
        return ArrayValue(default, {index: v for index, v in cells.items() if v != default})


@cache
def _idle_solver() -> libz3.Solver:
    """Its statistics are short, and have the resource count of the whole context."""
    return libz3.Solver()


def _resources() -> int:
    return _idle_solver().statistic(b"rlimit count")


@contextmanager
def _query(work: float, seconds: float = inf, price: float = 1) -> Iterator[dict[str, int]]:
    """Count the query inside, and give z3's limits for it. The time-out is only a safety net."""
    seconds, before = min(seconds, _SLOWEST * (work + 0.1)), _resources()
    limits = {"rlimit": work * RESOURCES_PER_UNIT / price, "timeout": 1000 * seconds}
    yield {name: int(min(max(limit, 1), 2**31)) for name, limit in limits.items()}
    WORK.queries += 1
    WORK.resources += int(price * (_resources() - before))


class Decider(Prover):
    """The checker's procedures, which know bit-vectors and more tactics, under a budget."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget

    def remaining(self) -> float:
        return self.budget.remaining if self.budget.affords() else 0

    def attempt(self, script: str, allowed: float) -> tuple[str, bool]:
        before = WORK.total()
        WORK.text += len(script)
        with _query(allowed) as limits:
            answer = run_script(libz3.main_context(), script, limits)
        return answer, WORK.total() - before >= allowed


class Solver:
    """An incremental solver whose queries end within `limit`, and each within `patience` work."""

    def __init__(self, limit: Budget | Deadline, patience: float = 1e6, markup: float = 5) -> None:
        self.markup = markup  # the most that the size of a formula raises the price of a step
        self.budget = limit if isinstance(limit, Budget) else Budget(inf)
        self._end = limit if isinstance(limit, Deadline) else Deadline(inf)
        self.patience = patience
        self._solver = libz3.Solver()
        self._declared: set[Var | str] = set()  # z3 keeps declarations across `pop`
        self._size = 0  # nodes of the formulas that it holds

    def add(self, formula: Expr) -> None:
        nodes = subterms((formula,))
        fresh = [node for node in nodes if isinstance(node, Var) and node not in self._declared]
        self._declared.update(fresh)
        self._size += len(nodes)
        lines = [smtlib.declaration(variable) for variable in fresh]
        facts = [f"(assert {smtlib.term(lemma)})" for lemma in smtlib.lemmas(nodes)]
        if facts and smtlib.UNINTERPRETED not in self._declared:
            self._declared.add(smtlib.UNINTERPRETED)
            lines.append(smtlib.UNINTERPRETED)
        self.add_text("\n".join([*lines, *facts, f"(assert {smtlib.term(formula, nodes)})"]))

    def add_text(self, script: str) -> None:
        """Raw SMT-LIB declarations and assertions, for unknowns that are not `Expr`s."""
        WORK.text += len(script)
        self._solver.add(script)

    @contextmanager
    def scope(self, *formulas: Expr) -> Iterator[None]:
        """What is added inside, `formulas` first, is taken back at the end."""
        self._solver.push()
        size = self._size
        try:
            for formula in formulas:
                self.add(formula)
            yield
        finally:
            self._solver.pop()
            self._size = size

    def check(self, *assumptions: libz3.Held) -> bool | None:
        """Satisfiable, unsatisfiable, or None if z3 gave up. Past the budget it raises."""
        self.budget.check()
        self._end.check()
        work = self.budget.at_most(self.patience).remaining
        price = min(max(1, self._size / _LARGE), self.markup)
        with _query(work, self._end.remaining, price) as limits:
            answer = self._solver.check(limits, assumptions)
        METER.starved |= answer is None and "incomplete" not in self._solver.reason_unknown()
        return answer

    def model(self) -> Model:
        """After `check` returned True. It stays valid when the solver moves on."""
        return Model(self.raw_model())

    def raw_model(self) -> libz3.Model:
        return self._solver.model()

    def find(self, *formulas: Expr) -> Model | None:
        """A state that also satisfies `formulas`; None if there is none or z3 gave up."""
        with self.scope(*formulas):
            return self.model() if self.check() else None

    def refutes(self, *formulas: Expr) -> bool:
        """Whether it is certain that no state also satisfies `formulas`."""
        with self.scope(*formulas):
            return self.check() is False

    def counterexample(self, *formulas: Expr) -> Model | None:
        """As `find`, but None is certain: if z3 gives up, it raises `UndecidedError`."""
        with self.scope(*formulas):
            if (satisfiable := self.check()) is None:
                raise UndecidedError
            return self.model() if satisfiable else None

    def core(self, formula: Expr, switches: Sequence[Var], minimal: bool) -> list[Var] | None:
        """An unsatisfiable core: switches that, if not negative, contradict `formula`."""
        tests = {v: self._solver.nonneg(smtlib.symbol(v)) for v in switches}
        self._solver.switch("core.minimize", minimal)
        with self.scope(formula):
            if self.check(*tests.values()) is not False:
                return None
            core = self._solver.core()
        return [switch for switch, test in tests.items() if test.address in core]
