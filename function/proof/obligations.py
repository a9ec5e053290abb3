"""Deciding proof obligations with z3. Only a definite `unsat` lets one pass."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from functools import cache

from function.ir import libz3, smtlib
from function.ir.build import and_, not_
from function.ir.expr import FALSE, App, Const, Expr, Op, Sort, Var, conjuncts, const, subterms
from function.ir.rewrite import substitute

_FIRST_TRY = 0.25  # seconds for each method in the first round


class RefusalError(Exception):
    """A certificate did not pass: it is `refuted`, or else the solver could not tell in time."""

    def __init__(self, reason: str, refuted: bool = True) -> None:
        super().__init__(reason)
        self.refuted = refuted


def require_scope(expr: Expr, sort: Sort, allowed: Iterable[Var], what: str) -> None:
    """`expr` has this sort, and speaks only of `allowed` and of variables of its own."""
    if expr.sort is not sort:
        raise RefusalError(f"{what} has the wrong type")
    known = set(allowed)
    for node in subterms((expr,)):
        if isinstance(node, Var) and node not in known and not _is_logical(node):
            raise RefusalError(f"{what} mentions {node.name}, which has no value there")
        if isinstance(node, App) and node.op is Op.FORALL and not _is_logical(node.args[0]):
            raise RefusalError(f"{what} quantifies over a variable of the program")


def _is_logical(node: Expr) -> bool:
    return isinstance(node, Var) and node.name.startswith("@") and node.sort is Sort.INT


class Prover:
    """Decides implications until `deadline`, a time on the monotonic clock."""

    def __init__(self, deadline: float) -> None:
        self.deadline = deadline

    def require(self, premise: Expr, conclusion: Expr, failure: str) -> None:
        counterexample = and_(premise, not_(conclusion))
        if counterexample is FALSE:
            return
        satisfiable = self.satisfiable(counterexample)
        if satisfiable is None:
            raise RefusalError(f"the solver could not rule out that {failure}", refuted=False)
        if satisfiable:
            raise RefusalError(failure)

    def satisfiable(self, formula: Expr) -> bool | None:
        """Try each suitable method in turn, with more patience in every round."""
        if (formula := _propagated(formula)) is FALSE:
            return False
        methods = _methods(formula)
        patience = _FIRST_TRY
        while methods:
            for method in list(methods):
                remaining = self.remaining()
                if remaining <= 0:
                    return None
                script, exact = method
                allowed = min(patience, remaining) if len(methods) > 1 else remaining
                answer, cut_short = self.attempt(script, allowed)
                if answer == "unsat" or (answer == "sat" and exact):
                    return answer == "sat"
                if not cut_short:
                    methods.remove(method)  # more time would not help it
            patience *= 4
        return None

    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    def attempt(self, script: str, allowed: float) -> tuple[str, bool]:
        """z3's answer, and whether it used all that was `allowed`."""
        started = time.monotonic()
        answer = run_script(
            _context(), script, {"timeout": min(max(1, int(1000 * allowed)), 2**31)}
        )
        return answer, time.monotonic() - started >= 0.9 * allowed


def _propagated(formula: Expr) -> Expr:
    """An equisatisfiable formula: each variable that a conjunct equates with a number is put in.

    This decides operators that z3 knows only in part. A variable that may be bound is left alone.
    """
    values: dict[Expr, Expr] = {}
    for part in conjuncts(formula):
        match part:
            case App(Op.ZERO, (Var() as variable,)) if not _is_logical(variable):
                values[variable] = const(0)
            case App(Op.ZERO, (App(Op.ADD, (Var() as variable, Const(offset))),)):
                values |= {} if _is_logical(variable) else {variable: const(-offset)}
    return substitute(formula, values)


def _methods(formula: Expr) -> list[tuple[str, bool]]:
    """Scripts for `formula`, each with whether its `sat` can be believed."""
    nodes = [node for node in subterms((formula,)) if isinstance(node, App)]
    ops = {n.op for n in nodes if n.op is not Op.MUL or not isinstance(n.args[0], Const)}
    integers, exact = smtlib.script(formula), not ops & {Op.BITAND, Op.ROUND}
    methods = [(f"{integers}(check-sat)", exact)]
    if ops & {Op.MUL, Op.QUOT, Op.REM, Op.DIV, Op.MOD, Op.WRAP, Op.BITAND, Op.FORALL}:
        expand = "(then simplify propagate-values solve-eqs (! simplify :som true) smt)"
        methods.append((f"{integers}(check-sat-using {expand})", exact))
    if Op.MUL in ops and not ops & {Op.SELECT, Op.FORALL, Op.BITAND, Op.ROUND}:
        methods.append((f"{integers}(check-sat-using qfnia)", exact))
    if ops & {Op.WRAP, Op.BITAND, Op.MOD, Op.DIV}:
        from function.ir import bitvectors

        if (words := bitvectors.script(formula)) is not None:
            methods.insert(int(exact), (f"{words}(check-sat-using qfbv)", True))
    return methods


@cache
def _context() -> libz3.Context:
    """The checker's own, so that the moment at which a query is cut off affects no search."""
    return libz3.Context()


def run_script(context: libz3.Context, script: str, limits: Mapping[str, int]) -> str:
    options = "".join(f"(set-option :{name} {limit})" for name, limit in limits.items())
    try:
        return context.run(f"(push){options}{script}").strip()
    except libz3.Z3Error:
        return "unknown"
    finally:
        unlimited = "(set-option :timeout 4294967295)(set-option :rlimit 0)"
        context.run(f"{unlimited}(pop)")
