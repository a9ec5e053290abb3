"""A diverging run as a lasso: a stem, and a cycle that is repeated for ever.

A recurrent set need not hold a repeating state, and may take in a long approach. So the lasso says
how much of the cycle is known to repeat.
"""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from itertools import pairwise

from function.ir.build import and_, filled, ge, le, not_, or_
from function.ir.expr import Expr, Sort, const
from function.ir.graph import cyclic_components, reverse_postorder
from function.ir.program import Origin
from function.ir.rewrite import substitute
from function.ir.system import Location, System, Transition
from function.proof.certificate import NonTermination
from function.proof.obligations import Prover
from function.report.run import Happening, Input, Run, Visit
from function.tuples import NamedTuple

_MIN_REPETITIONS = 3
_HAPPENINGS_PER_VISIT = 500  # on average; this bounds the time that a replay takes
SOLVER_SECONDS = 0.3


class Repeats(Enum):
    STATE = "state"  # the cycle leads from a state back to it, so all of it repeats
    INPUTS = "inputs"  # the state drifts; the inputs repeated for as long as the run was followed
    HEAD = "head"  # only `head` is known to recur; the cycle is one round, or empty if out of reach


class Lasso(NamedTuple):
    stem: tuple[Happening, ...]
    cycle: tuple[Happening, ...]  # from `head` to `head`
    head: Location
    repeats: Repeats
    visits: tuple[Visit, ...]  # of `head`, from the end of the stem on

    @property
    def exact(self) -> bool:
        """Otherwise the marks after the first approximated value are those of one possible run."""
        inputs = (event for event in (*self.stem, *self.cycle) if isinstance(event, Input))
        return all(event.havoc.origin is not Origin.INEXACT for event in inputs)


class _Stop(NamedTuple):
    visit: Visit
    time: int  # how many happenings came before


def replay(system: System, proof: NonTermination, visits: int = 40) -> Lasso:
    """Follow the run through its stem and at most `visits` cut points more."""
    return lasso_of(system, proof, Run(system, proof), visits)


def lasso_of(
    system: System, proof: NonTermination, run: Iterable[Happening | Visit], visits: int = 40
) -> Lasso:
    happenings: list[Happening] = []
    stops: list[_Stop] = []
    seen: dict[object, _Stop] = {}
    recurrent = 0
    for event in run:
        if not isinstance(event, Visit):
            happenings.append(event)
            if len(happenings) > visits * _HAPPENINGS_PER_VISIT:
                break
            continue
        stops.append(_Stop(event, len(happenings)))
        if event.recurrent:
            first = seen.setdefault((event.location, frozenset(event.state.items())), stops[-1])
            if first is not stops[-1]:
                return _closed(system, happenings, stops, stops.index(first))
            recurrent += 1
            if recurrent >= visits:
                break
    return _drifting(system, proof, happenings, stops)


def _closed(system: System, happenings: list[Happening], stops: list[_Stop], first: int) -> Lasso:
    """The last stop repeats the state of `first`. The cycle is turned to its outermost head."""
    head = _outermost(system, [stop.visit.location for stop in stops[first:]])
    turn = next(stop.time for stop in stops[first:] if stop.visit.location == head)
    cycle = (*happenings[turn:], *happenings[stops[first].time : turn])
    members = {stop.time for stop in stops if stop.visit.recurrent and stop.visit.location == head}
    while (before := turn - len(cycle)) in members - {turn} and (
        *happenings[before:turn],
    ) == cycle:
        turn = before  # that round differed only in values that nothing reads
    return Lasso(tuple(happenings[:turn]), cycle, head, Repeats.STATE, _visits(stops, head, turn))


def _visits(stops: list[_Stop], head: Location, since: int) -> tuple[Visit, ...]:
    return tuple(s.visit for s in stops if s.visit.location == head and s.time >= since)


def _outermost(system: System, locations: Sequence[Location]) -> Location:
    among = set(system.heads(locations) or locations)
    return next(location for location in system.points if location in among)


def _drifting(
    system: System, proof: NonTermination, happenings: list[Happening], stops: list[_Stop]
) -> Lasso:
    inside = [stop for stop in stops if stop.visit.recurrent]
    late = inside[len(inside) // 2 :]
    final = _final_locations(system, proof, [stop.visit for stop in late])
    head = _outermost(system, final)
    strays = [stop.time for stop in inside if stop.visit.location not in final]
    times = [
        s.time for s in inside if s.visit.location == head and s.time >= max(strays, default=0)
    ]
    if len(times) < 2:
        end = (times or [stop.time for stop in inside] or [len(happenings)])[0]
        return Lasso(tuple(happenings[:end]), (), head, Repeats.HEAD, ())
    rounds = [happenings[start:end] for start, end in pairwise(times)]
    inputs = [[event for event in events if isinstance(event, Input)] for events in rounds]
    deciding = {event.havoc.position.line for events in inputs for event in events if event.matters}
    chosen = [[e for e in events if e.havoc.position.line in deciding] for events in inputs]
    start, length = repetition(chosen) or (0, 0)
    cycle = happenings[times[start] : times[start + max(length, 1)]]
    repeats = Repeats.INPUTS if length else Repeats.HEAD
    visits = _visits(inside, head, times[start])
    return Lasso(tuple(happenings[: times[start]]), tuple(cycle), head, repeats, visits)


def repetition(rounds: Sequence[object]) -> tuple[int, int] | None:
    """The start and length of the shortest pattern that fills at least the second half."""
    for length in range(1, len(rounds) // _MIN_REPETITIONS + 1):
        start = len(rounds) - length
        while start > 0 and rounds[start - 1] == rounds[start - 1 + length]:
            start -= 1
        if start <= len(rounds) // 2 and len(rounds) - start >= _MIN_REPETITIONS * length:
            return start, length
    return None


def _final_locations(system: System, proof: NonTermination, late: list[Visit]) -> list[Location]:
    """The cycles that the run cannot leave, judged by the proof's regions and the latest trends."""
    here = late[-1].location if late else proof.stem[-1].target if proof.stem else system.start
    if len(proof.regions) == 1:
        return list(proof.regions)
    prover = Prover(time.monotonic() + SOLVER_SECONDS)
    graph: dict[Location, list[Location]] = {location: [] for location in (here, *proof.regions)}
    for location in proof.regions:
        trend = and_(*trends(system, [visit for visit in late if visit.location == location]))
        for step in system.outgoing[location]:
            if step.target in proof.regions and any(
                prover.satisfiable(case) is not False for case in taken(step, proof, trend)
            ):
                graph[location].append(step.target)
    ahead = cyclic_components({name: graph[name] for name in reverse_postorder(graph, [here])})
    return ahead[-1] if ahead else [here]


def trends(system: System, visits: Sequence[Visit]) -> Iterator[Expr]:
    """What has only risen is expected to stay above its last value, and likewise what fell."""
    for variable in system.points[visits[0].location].variables if len(visits) > 3 else ():
        values = [v for visit in visits if isinstance(v := visit.state.get(variable), int)]
        if values and values[0] < values[-1] and values == sorted(values):
            yield ge(variable, const(values[-1]))
        elif values and values[0] > values[-1] and values == sorted(values, reverse=True):
            yield le(variable, const(values[-1]))


def taken(step: Transition, proof: NonTermination, also: Expr) -> Iterator[Expr]:
    """For each region at its source, when `step` is taken, stays in the set and `also` holds."""
    stays = step.after(or_(*[region.condition for region in proof.regions[step.target]]))
    zeros = {Sort.INT: const(0), Sort.ARRAY: filled(const(0))}
    exact = [choice.variable for choice in step.choices if choice.exact]
    uncovered = step.facts
    for condition, given in proof.regions[step.source]:
        inputs = {variable: given.get(variable, zeros[variable.sort]) for variable in exact}
        yield substitute(and_(uncovered, condition, step.guard, stays, also), inputs)
        uncovered = and_(uncovered, not_(condition))
