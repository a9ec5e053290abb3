"""The attempts that the engine makes on a component, as data."""

from __future__ import annotations

from enum import Enum, auto

from function.tuples import NamedTuple


class Split(Enum):
    """Where the tests of a round of refinement come from."""

    GUARDS = auto()  # the conditions of the paths; repeated, it looks further and further ahead
    RESULTS = auto()  # what the paths establish, which peels iterations
    TRENDS = auto()  # whether a path moves one of its conditions, or a quantity, up or down
    SIGNS = auto()  # for absolute values
    ORDERS = auto()  # for minima and maxima
    CONDITIONS = auto()  # see `conditional_invariants`


class Plan(NamedTuple):
    """How hard to try."""

    splits: tuple[Split, ...] = ()  # one for each round of refinement
    tests: int = 3  # for each node and round
    phases: int = 3
    reach: int = 4  # how many other locations may get invariants
    rich: bool = False  # whether these include octagons and congruences
    stride: int = 1
    learns: bool = False  # whether bounds and piecewise ranks are learnt from runs
    results: bool = False  # whether summaries have cases by the result, not by the arguments


_GUARDS, _RESULTS, _TRENDS, _SIGNS, _ORDERS, _CONDITIONS = Split

QUICK = Plan(phases=2)
NARROW = (Plan(phases=1), Plan(phases=1, reach=40, rich=True, results=True))
PLANS = (
    Plan((_GUARDS, _TRENDS, _GUARDS), reach=12),
    Plan((_TRENDS, _GUARDS, _RESULTS, _GUARDS, _GUARDS, _GUARDS), phases=4, reach=40, rich=True),
    Plan((_CONDITIONS,) * 4, phases=1, reach=12),
    Plan(phases=1, reach=12, learns=True),
    Plan((_GUARDS, _TRENDS), phases=2, reach=12, stride=2),
    Plan((_RESULTS, _ORDERS, _GUARDS, _SIGNS), phases=2, reach=12, rich=True),
    Plan((_SIGNS, _ORDERS, _TRENDS, _GUARDS), tests=5, phases=2, reach=12),
    Plan((_GUARDS,), phases=2, reach=12, stride=3),
    Plan((_GUARDS,), phases=2, reach=12, stride=4),
)
