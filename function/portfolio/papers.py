"""The schedules of decision-tree configurations."""

from __future__ import annotations

from function.options import Tuning
from function.portfolio.stage import Stage

_RETRYING = Tuning(retries=3)
_EVOLVING = _RETRYING._replace(evolving=1, selective=True)
_PRECISE = _EVOLVING._replace(precise_assignment=True)

# Urban 2015, section 8.2.
THESIS = (
    Stage("trees", tuning=Tuning(domain="boxes", delay=2)),
    Stage("trees", tuning=Tuning(domain="polyhedra", delay=3), weight=2),
)
# Courant and Urban 2017, section 5: retrying, then evolving and selective, then the costly ones.
TACAS17 = (
    Stage("trees", tuning=_RETRYING),
    Stage("trees", tuning=_EVOLVING),
    Stage("trees", tuning=_EVOLVING._replace(rational=True)),
    Stage("trees", tuning=_PRECISE),
    Stage("trees", tuning=_PRECISE._replace(delay=6)),
)
REFINING = Stage("trees", tuning=_RETRYING._replace(precise_assignment=True, conflicts=2), weight=2)
_MEASURING = Tuning(delay=2, retries=1, measures=True)
# The thesis's order, for the start of the default schedule.
OPENING = (
    Stage("trees", "quick", THESIS[0].tuning, opening=1, work=0.02, only_small=True),
    Stage("trees", tuning=_MEASURING, opening=1, work=0.08, only_small=True),
)
CONDITIONAL = Stage("trees", tuning=_RETRYING._replace(conflicts=1), opening=1, work=0.2)
TREES = (
    *OPENING,
    Stage("trees", tuning=_MEASURING),
    THESIS[0],
    Stage("trees", tuning=THESIS[1].tuning._replace(measures=True)),
    Stage("trees", tuning=_PRECISE._replace(delay=2, conflicts=1, evolving=0), weight=2),
    REFINING._replace(weight=4),
    Stage("trees", tuning=_EVOLVING._replace(rational=True)),
    Stage("trees", tuning=_RETRYING._replace(reachability=False)),
)
