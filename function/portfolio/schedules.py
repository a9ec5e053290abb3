"""Which stages run, and in which order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from function.errors import InputError
from function.options import Options, Semantics, Tuning
from function.portfolio.papers import OPENING, REFINING, TACAS17, THESIS, TREES
from function.portfolio.stage import Stage

# By proofs per second. The heap stages return at once on a program without arrays.
FULL = (
    *OPENING,
    Stage("synthesis", "quick", weight=3, opening=1),
    Stage("recurrent", "quick", weight=3, opening=1),
    Stage("heap", "linked", weight=5, opening=1),
    Stage("synthesis", weight=12, opening=0.3),
    Stage("explore", "observed", weight=0.01, portion=400),  # one turn, on its own budget
    Stage("recurrent", weight=11, opening=0.7),
    Stage("explore", weight=6, opening=0.45),
    Stage("heap", weight=2, opening=0.6),
    Stage("relations", weight=1),
    THESIS[0],
    REFINING,
)
# For the side searches of `driver.search`, which are to succeed at once or to stay out of the way.
BRIEF = (
    Stage("synthesis", "narrow", weight=8, portion=0.07),
    Stage("synthesis", weight=2, portion=0.08),
    Stage("heap", weight=1, portion=0.08),
)
PORTFOLIOS = {"full": FULL, "thesis": THESIS, "tacas17": TACAS17}
ENGINES = {
    "trees": TREES,
    "explore": (Stage("explore", "observed"), Stage("explore", weight=3)),
    "heap": (Stage("heap"),),
    "relations": (Stage("relations"),),
    "synthesis": (Stage("synthesis", "quick"), Stage("synthesis", weight=9)),
    "recurrent": (Stage("recurrent", "quick"), Stage("recurrent", weight=9)),
}
_SETTINGS = {  # those of `Tuning` that each engine reads
    "trees": Tuning._fields,
    "relations": ("backend", "domain", "delay"),
    "synthesis": ("backend",),
    "heap": ("backend",),
}


def schedule(options: Options, semantics: Semantics) -> tuple[Stage, ...]:
    """The stages for these options. Settings that the user gave replace the stages' own."""
    stages = _base(options, semantics)
    if semantics.modular:  # an infinite run of an abstraction is no verdict
        stages = tuple(stage for stage in stages if stage.engine != "recurrent")
    stages = tuple(tuned(stage, options.tuning) for stage in stages)
    return tuple({(stage.name, stage.work): stage for stage in stages}.values())


def tuned(stage: Stage, given: Mapping[str, Any]) -> Stage:
    read = {name: given[name] for name in _SETTINGS.get(stage.engine, ()) if name in given}
    return stage._replace(tuning=stage.tuning._replace(**read))


def beside_modular(stages: Sequence[Stage]) -> tuple[Stage, ...]:
    """While the modular search looks for a proof, the exact one starts with what only it can do."""
    refuting = [stage._replace(opening=1) for stage in stages if stage.engine == "recurrent"]
    others = [stage for stage in stages if stage.engine != "recurrent" and not stage.work]
    opening = [stage for stage in stages if stage.work]
    return (*opening, *refuting[:1], *others[:1], *refuting[1:], *others[1:])


def _base(options: Options, semantics: Semantics) -> tuple[Stage, ...]:
    if options.engine == "trees" and set(options.tuning) - {"backend"}:
        return (Stage("trees"),)
    if options.engine is not None:
        stages = _named("engine", options.engine, ENGINES)
        if not semantics.count_steps:
            return stages
        thorough = (stage for stage in stages if not stage.work)
        return tuple(sorted(thorough, key=lambda s: s.tuning.measures))  # these give no bound
    stages = _named("portfolio", options.portfolio or "full", PORTFOLIOS)
    if semantics.modular and stages is FULL:
        stages = (Stage("synthesis", "narrow", weight=12, opening=1), *stages)
    if semantics.count_steps:  # only the trees give bounds
        first = [s._replace(opening=1) for s in stages if s.engine == "trees" and not s.work]
        return (*first, *(stage for stage in stages if stage.engine != "trees"))
    return stages


def _named(kind: str, name: object, table: dict[str, tuple[Stage, ...]]) -> tuple[Stage, ...]:
    if not isinstance(name, str) or name not in table:
        raise InputError(f"{kind} must be one of {', '.join(table)}")
    return table[name]
