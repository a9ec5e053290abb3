"""A precondition as the user gets it: C at the entry, without what its types decide."""

from __future__ import annotations

import time
from collections.abc import Mapping, Set

from function.ir.build import add, and_, between, div, ge, linear_parts, mul, not_, or_, wrap
from function.ir.expr import (
    FALSE,
    TRUE,
    App,
    Bounds,
    Expr,
    Op,
    Sort,
    Var,
    conjuncts,
    const,
    disjuncts,
    subterms,
    var,
    variables,
)
from function.ir.program import Aspect, Havoc, Origin
from function.ir.rewrite import substitute
from function.ir.system import System
from function.proof.obligations import Prover
from function.report.formulas import tidy
from function.report.machine_text import InexpressibleError, MachinePrinter
from function.report.phrases import Wording, first_inputs, listing
from function.tuples import NamedTuple

_AT_ENTRY = (Origin.PARAMETER, Origin.LAYOUT)
_SAYABLE = (Aspect.PRESENT, Aspect.CELLS, Aspect.HYPOTHESIS)
_SOLVER_SECONDS = 0.15


class Precondition(NamedTuple):
    """`text` is None if every input that fits its type satisfies it."""

    text: str | None
    legend: str = ""  # what those of its names mean that have no value yet at the entry


def as_c(system: System, formula: Expr, data_model: str) -> Precondition | None:
    """A condition that implies `formula`. None if the types, or the limits of C, leave none."""
    inputs = first_inputs(system)
    flags = {ge(v, const(1)): h.what for v, h in inputs.items() if h.origin is Origin.HYPOTHESIS}
    if formula is not TRUE and flags.keys() >= set(conjuncts(formula)):
        return Precondition(" and ".join(flags[part] for part in conjuncts(formula)))
    choices = (c for step in system.outgoing[system.start] for c in step.choices)
    types = {  # a diverging run is kept to fewer values of some inputs than a proof covers
        c.variable: Bounds(min(ends), max(ends))
        for c in choices
        if c.exact and c.havoc.fits and c.variable.sort is Sort.INT
        if c.havoc.origin not in (Origin.HYPOTHESIS, Origin.LAYOUT)
        if (ends := (*c.havoc.fits, *(c.bounds or ())))
    }
    name = Wording(system, system.start).name
    formula, distances = _by_distances(system, formula, inputs, data_model)
    types |= distances
    printer = MachinePrinter(lambda v: v.name if v in distances else name(v), types, data_model)
    hidden = {v for v in inputs if _is_of_the_model(system, v)}
    formula = _simplified(_expressible(_undecided(formula, types), printer, hidden), types)
    if formula is TRUE or formula is FALSE:
        return Precondition(None) if formula is TRUE else None
    later = [v for v in variables(formula) if v in inputs and inputs[v].origin not in _AT_ENTRY]
    meanings = [_meaning(name(v), inputs[v]) for v in later if not name(v).startswith("<")]
    return Precondition(printer(formula), listing(meanings, 8))


def condition_text(system: System, formula: Expr, data_model: str) -> str:
    """Any certificate's precondition, to stand in a sentence."""
    shown = as_c(system, formula, data_model)
    if shown is None:
        return f"{Wording(system, system.start, None)(formula)} (over mathematical integers, not C)"
    if shown.text is None:
        return "the inputs fit their types"
    return f"{shown.text} (where {shown.legend})" if shown.legend else shown.text


def _by_distances(
    system: System, formula: Expr, inputs: Mapping[Var, Havoc], data_model: str
) -> tuple[Expr, dict[Var, Bounds]]:
    """With a variable for each difference of two pointer parameters that are plain addresses."""
    meanings = {v: system.symbols[v].meaning for v in variables(formula) if v in inputs}
    given = {v: m for v, m in meanings.items() if m and inputs[v].origin is Origin.PARAMETER}
    pointers = {v: m for v, m in given.items() if m.aspect is Aspect.OFFSET and m.unit == 1}
    half = 1 << (63 if data_model == "LP64" else 31)
    distances: dict[Var, Bounds] = {}
    for node in subterms((formula,)) if pointers else ():
        terms = linear_parts(node)[0] if node.sort is Sort.INT else {}
        pair = sorted((v for v in pointers if v in terms), key=lambda v: terms[v])
        if (
            len(pair) == 2
            and terms[pair[0]] == -terms[pair[1]]
            and {*pair} <= {*variables(formula)}
        ):
            start, end = (pointers[v] for v in pair)
            if start.element == end.element > 0:
                distance = var(f"({end.subject} - {start.subject})")
                distances[distance] = Bounds(-half, half - 1)
                span = mul(size := const(end.element), distance)
                formula = substitute(formula, {pair[1]: add(pair[0], span)})
                formula = substitute(formula, {div(span, size): distance})
                formula = substitute(formula, {wrap(distance, -half, half - 1): distance})
    return formula, distances


def _is_of_the_model(system: System, variable: Var) -> bool:
    meaning = system.symbols[variable].meaning if variable in system.symbols else None
    return meaning is not None and meaning.aspect not in _SAYABLE


def _meaning(name: str, havoc: Havoc) -> str:
    value = "input" if havoc.origin is Origin.INPUT else "unset value"
    return f"{name} is the {value} at {havoc.position.shown}"


def _undecided(formula: Expr, types: Mapping[Var, Bounds]) -> Expr:
    """`formula` without the linear comparisons that hold, or fail, for all values of the types."""
    decided: dict[Expr, Expr] = {}
    for atom in subterms((formula,)):
        if not isinstance(atom, App) or atom.op not in (Op.NONNEG, Op.ZERO):
            continue
        terms, constant = linear_parts(atom.args[0])
        ranges = [(k, types[t]) for t, k in terms.items() if isinstance(t, Var) and t in types]
        if len(ranges) == len(terms):
            low = constant + sum(min(k * a, k * b) for k, (a, b) in ranges)
            high = constant + sum(max(k * a, k * b) for k, (a, b) in ranges)
            if high < 0 or (low > 0 and atom.op is Op.ZERO):
                decided[atom] = FALSE
            elif low >= 0 and atom.op is Op.NONNEG:
                decided[atom] = TRUE
    return tidy(substitute(formula, decided))


def _expressible(formula: Expr, printer: MachinePrinter, hidden: Set[Var]) -> Expr:
    """`formula` without the cases that C cannot say."""
    if isinstance(formula, App) and formula.op in (Op.AND, Op.OR):
        parts = [_expressible(part, printer, hidden) for part in formula.args]
        return and_(*parts) if formula.op is Op.AND else or_(*parts)
    if not hidden.isdisjoint(variables(formula)):
        return FALSE
    try:
        printer(formula)
    except InexpressibleError:
        return FALSE
    return formula


def _simplified(formula: Expr, types: Mapping[Var, Bounds]) -> Expr:
    """Without the cases that the types rule out, and the clauses that they make redundant."""
    typed = and_(*[between(v, *types[v]) for v in variables(formula)])
    prover = Prover(time.monotonic() + _SOLVER_SECONDS)

    def impossible(*parts: Expr) -> bool:
        return prover.satisfiable(and_(typed, *parts)) is False

    cases = []
    for case in disjuncts(formula):
        if impossible(case):
            continue
        clauses = list(conjuncts(case))
        for clause in conjuncts(case):
            if impossible(not_(clause), *[other for other in clauses if other is not clause]):
                clauses.remove(clause)
        cases.append(and_(*clauses))
    return TRUE if len(cases) > 1 and impossible(not_(or_(*cases))) else or_(*cases)
