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
TREES = (
    THESIS[0],
    Stage("trees", tuning=_PRECISE._replace(delay=2, conflicts=1, evolving=0), weight=2),
    REFINING._replace(weight=4),
    Stage("trees", tuning=_EVOLVING._replace(rational=True)),
    Stage("trees", tuning=_RETRYING._replace(reachability=False)),
)
