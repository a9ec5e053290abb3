"""Decision trees: reachable states, then trees for each component, then a precondition."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from function.analyses.forward.guided import infer
from function.analyses.problem import Finding, Problem
from function.analyses.ranking.facts import Facts
from function.engines.trees.certificates import domains, ranking
from function.engines.trees.components import SUMMING_UP, rank_components, summed_up
from function.engines.trees.flows import TooComplexError, Translator
from function.engines.trees.program import Analysis
from function.ir.build import and_
from function.ir.expr import FALSE, TRUE, Expr
from function.ir.program import Aspect
from function.ir.system import Component, Location
from function.proof.certificate import Ranking, Termination
from function.proof.termination import conjoin
from function.solver.budget import Budget, ExhaustedError

_FORWARD_SHARE = 0.4  # of the remaining budget
_COUNTING_SHARE = 0.75
_OF_MODEL = (Aspect.PRESENT, Aspect.OBJECT, Aspect.SIZE, Aspect.BOOKKEEPING)


def quick(problem: Problem) -> Iterator[Finding]:
    """Without bounds and preconditions."""
    problem, facts = _with_invariants(problem)
    yield from rank_components(Analysis(problem, counting=False), facts)


def run(problem: Problem) -> Iterator[Finding]:
    problem, facts = _with_invariants(problem)
    bounded = _bound(problem.share(_COUNTING_SHARE)) if problem.system.counts_steps else None
    if bounded:
        yield bounded
    analysis = Analysis(problem, counting=False)
    resisting = yield from rank_components(analysis, facts)
    seen = {component.name for component in problem.open}
    is_all = all(c.name in seen or c.name in problem.closed for c in problem.system.components)
    if is_all and not bounded and (proof := _whole(analysis, resisting)):
        yield proof


def _with_invariants(problem: Problem) -> tuple[Problem, Facts]:
    facts = Facts(problem.system, problem.invariants)
    if not problem.tuning.reachability:
        return problem._replace(invariants={}), facts
    found = infer(problem.share(_FORWARD_SHARE))
    facts.add_all(found)
    return problem._replace(invariants=conjoin(problem.invariants, found)), facts


def _bound(problem: Problem) -> Termination | None:
    """First without the variables of the memory model, for a bound in the user's names."""
    symbols = problem.system.symbols.items()
    of_model = {v for v, symbol in symbols if symbol.meaning and symbol.meaning.aspect in _OF_MODEL}
    with suppress(ExhaustedError):
        if of_model:
            proof = _whole(Analysis(problem.share(0.4), True, of_model), problem.open)
            if proof and proof.precondition is TRUE:
                return proof
    with suppress(ExhaustedError):
        return _whole(Analysis(problem, counting=True), problem.open)
    return None


def _whole(analysis: Analysis, waiting: Sequence[Component]) -> Termination | None:
    """A proof for the inputs on which the tree at the start is defined."""
    system = analysis.system
    analysis.program(waiting)
    defined = domains(analysis, system.points)
    precondition = defined.pop(system.start)
    if precondition is FALSE:
        return None
    typed: dict[Location, Expr] = {
        at: and_(fact, system.bounds(at)) if fact is not TRUE or analysis.counting else TRUE
        for at, fact in defined.items()
    }

    def ranked(locations: Iterable[Location]) -> Ranking:
        return ranking(analysis.trees, {at: analysis.regions[at] for at in locations})

    def plainest(component: Component) -> Ranking:
        """Where the trees count steps, the bound says that, and a loop needs only a rank."""
        with suppress(ExhaustedError, TooComplexError):
            if analysis.counting and precondition is TRUE:
                problem = analysis.problem._replace(budget=Budget.of(SUMMING_UP))
                flow = Translator(problem, False).flow(component.locations, component.transitions)
                return summed_up(analysis, flow) or ranked(component.locations)
        return ranked(component.locations)

    return Termination(
        conjoin(analysis.problem.invariants, typed),
        {component.name: plainest(component) for component in waiting},
        precondition,
        ranked(system.points) if analysis.counting else None,
    )
