"""Non-termination by recurrent sets. Its public name is `recurrent`."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress

from function.analyses.problem import Finding, Problem
from function.analyses.runs.subsystem import Subsystem, opaque_calls
from function.engines.nontermination import uniform
from function.engines.nontermination.search import Search, Steps
from function.ir.expr import Expr, conjuncts
from function.ir.work import WORK
from function.proof.checker import unfolded
from function.proof.obligations import RefusalError
from function.solver.budget import METER, ExhaustedError

_QUICK_RUNS = 24
_QUICK_ATTEMPTS = 3
_QUICK_DEPTHS = (2, 4)
_QUICK_WORK = 0.3
_LARGE = 3000  # nodes
_RUNS = 1500
_HEAD_START = 12  # runs
_DEPTHS = (2, 4, 7, 10, 14, 20, 28, 40)
_GROWTH = 20  # how much longer than the last the next unfolding may take, with room to use it
_UNFOLDINGS = (1, 2, 3, 4, 6, 8, 12)


def quick(problem: Problem) -> Iterator[Finding]:
    """A few short runs, and the shortest lassos."""
    subsystem = Subsystem(problem.system, problem.open)
    size = sum(len(edges.nodes) for edges in subsystem.outgoing.values())
    budget = problem.budget.at_most(_QUICK_WORK * (1 + size / _LARGE / 3))
    depths = _QUICK_DEPTHS if size < _LARGE else ()
    search = Search(subsystem, budget, _suggestions(problem), thorough=False)
    with suppress(ExhaustedError):
        for proof in itertools.chain(search.simulate(_QUICK_RUNS), search.unroll(depths)):
            if proof:
                yield proof
            if search.generaliser.attempts.total() >= _QUICK_ATTEMPTS:
                return


def directed(problem: Problem) -> Iterator[Finding]:
    """Symbolic execution alone, for a loop that lies deep in a program."""
    subsystem = Subsystem(problem.system, problem.open)
    yield from filter(None, Search(subsystem, problem.budget, (), thorough=False).execute())


def run(problem: Problem) -> Iterator[Finding]:
    """All methods, with equal shares of the work."""
    subsystem = Subsystem(problem.system, problem.open)
    search = Search(subsystem, problem.budget, _suggestions(problem), problem.hints)
    runs = search.simulate(METER.scaled(_RUNS))
    yield from filter(None, itertools.islice(runs, _HEAD_START))
    methods = [_simulations(search, runs), search.unroll(_DEPTHS)]
    if any(map(opaque_calls, problem.system.transitions)):
        methods.insert(0, _unfolded(problem))
    methods.insert(0, _on_uniform_arrays(problem))
    yield from filter(None, _in_turn(methods))


def _on_uniform_arrays(problem: Problem) -> Steps:
    arrays = uniform.constant_inputs(problem.system)
    if not arrays or any(step.summaries for step in problem.system.transitions):
        return
    system = uniform.uniform(problem.system, arrays)
    search = Search(Subsystem(system, system.components), problem.budget, ())
    for proof in _in_turn([search.simulate(64), search.unroll(_DEPTHS[:3])]):
        yield uniform.lifted(problem.system, arrays, proof) if proof and proof.stem else None


def _simulations(search: Search, runs: Steps) -> Steps:
    """More runs, and then also the searches that build on what they have met."""
    yield from itertools.islice(runs, 64)
    yield from _in_turn([runs, search.unroll_further_on(_DEPTHS[:4]), search.leap(_DEPTHS[:4])])


def _unfolded(problem: Problem) -> Steps:
    """Searches in systems where the results of shallow calls are exact."""
    for depth in _UNFOLDINGS:
        started = WORK.total()
        try:
            system = unfolded(problem.system, depth)
        except RefusalError:
            return
        cost = WORK.total() - started
        search = Search(Subsystem(system, system.components, depth), problem.budget, ())
        yield from _in_turn([search.simulate(64), search.unroll(_DEPTHS[:4])])
        if not any(map(opaque_calls, system.transitions)):
            return
        if not problem.budget.affords(_GROWTH * cost):
            return


def _in_turn(methods: Sequence[Steps]) -> Steps:
    """The next step is always that of the method which has done the least work."""
    queue = [(0.0, index) for index in range(len(methods))]
    while queue:
        used, index = heapq.heappop(queue)
        started = WORK.total()
        with suppress(StopIteration):
            proof = next(methods[index])
            heapq.heappush(queue, (used + WORK.total() - started, index))
            yield proof


def _suggestions(problem: Problem) -> list[Expr]:
    known = (*problem.invariants.values(), *(hint.condition for hint in problem.hints))
    return list(dict.fromkeys(claim for formula in known for claim in conjuncts(formula)))[:60]
