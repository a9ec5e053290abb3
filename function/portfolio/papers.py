"""The schedules of decision-tree configurations."""

from __future__ import annotations

from function.portfolio.stage import Stage
from function.tuning import Tuning

THESIS = (
    Stage("trees", tuning=Tuning(domain="boxes", delay=2)),
    Stage("trees", tuning=Tuning(domain="polyhedra", delay=3), weight=2),
)
TACAS17 = THESIS
TREES = THESIS
