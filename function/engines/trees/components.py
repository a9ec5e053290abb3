"""Each component by itself: its trees, or measures, and the invariants that these need."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import suppress
from functools import partial

from function.analyses.problem import Finding, Hint, Progress
from function.analyses.ranking.facts import Facts
from function.domains.trees.lattice import is_total
from function.domains.trees.leaves import Rank
from function.domains.trees.tree import leaves
from function.engines.trees.backward import Backward
from function.engines.trees.certificates import domains, ranking
from function.engines.trees.flows import Flow, TooComplexError
from function.engines.trees.measures import Measures
from function.engines.trees.program import Analysis
from function.ir.build import and_, not_
from function.ir.expr import TRUE
from function.ir.system import Component, Invariants
from function.proof.certificate import Ranking
from function.proof.termination import conjoin, falls
from function.solver.budget import Budget, ExhaustedError

SUMMING_UP = 0.03  # work for a plainer rank
_ITERATING_SHARE = 0.3  # of the remaining budget, where measures come after it


def rank_components(analysis: Analysis, facts: Facts) -> Generator[Finding, None, list[Component]]:
    """Each by itself; the result is those that resisted."""
    resisting = []
    for component in analysis.problem.pending():
        finding = _by_itself(analysis, component)
        if isinstance(finding, Hint):
            resisting.append(component)
            if known := _all_of(facts):
                yield Progress(known, {})
            yield finding
        else:
            known = _support(facts, component, finding)
            yield finding._replace(invariants=conjoin(known, finding.invariants))
    return resisting


def _support(facts: Facts, component: Component, proof: Progress) -> Invariants:
    """The forward invariants that a proof rests on. A tree rests on all of them."""
    found = proof.arguments[component.name]
    assert isinstance(found, Ranking)
    if proof.invariants or any([p.condition for p in ps] != [TRUE] for ps in found.pieces.values()):
        return _all_of(facts)
    ranks = {at: pieces[0].rank for at, pieces in found.pieces.items()}
    goals = [
        (step, falls(ranks[step.source], [*map(step.after, ranks[step.target])]))
        for step in component.transitions
    ]
    with suppress(ExhaustedError):
        return facts.share(goals, Budget.of(SUMMING_UP))
    return _all_of(facts)


def _all_of(facts: Facts) -> Invariants:
    told = {
        at: and_(*[fact.formula for fact in found]) for at, found in facts.found.items() if found
    }
    facts.shared, facts.found = conjoin(facts.shared, told), {}
    return told


def _by_itself(analysis: Analysis, component: Component) -> Progress | Hint:
    budget, name, is_proved = analysis.problem.budget, component.name, False
    with suppress(TooComplexError, ExhaustedError):
        flow = analysis.translator.flow(component.locations, component.transitions)
        if not analysis.tuning.measures:
            is_proved = analysis.component(flow, budget)
        else:
            with suppress(ExhaustedError):
                is_proved = analysis.component(flow, budget.share(_ITERATING_SHARE))
            measures = Measures(budget, rest=partial(_total_ranking, analysis, flow))
            if not is_proved and (found := measures.ranking(flow)):
                return Progress({}, {name: found})
    if is_proved and (found := summed_up(analysis, flow)):
        return Progress({}, {name: found})
    if name not in analysis.trees:
        return Hint(component.locations, TRUE)
    defined = domains(analysis, component.locations)
    if is_proved:
        return Progress(defined, {name: ranking(analysis.trees, flow.regions)})
    return Hint(component.locations, not_(defined[name]))


def summed_up(analysis: Analysis, flow: Flow) -> Ranking | None:
    """One tuple for each location in place of its tree, if there is one."""
    found = (leaf for at in flow.regions for leaf in leaves(analysis.trees[at]))
    forms = [f.form for leaf in found if isinstance(leaf, Rank) for f in leaf.coefficients]
    with suppress(ExhaustedError):
        return Measures(Budget.of(SUMMING_UP), forms).ranking(flow)
    return None


def _total_ranking(analysis: Analysis, whole: Flow, rest: Flow) -> Ranking | None:
    """The trees of the moves that the measures have left, if they have left fewer than all."""
    if rest.moves == whole.moves:
        return None
    budget = analysis.problem.budget.share(_ITERATING_SHARE)
    with suppress(ExhaustedError):
        trees = Backward(rest, {}, analysis.tuning, False, budget).solve()
        if all(map(is_total, trees.values())):
            return ranking(trees, rest.regions)
    return None
