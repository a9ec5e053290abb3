"""What a proof of termination lets a witness claim of each loop and recursive function.

A transition invariant relates a visit to every earlier one in the run. A claim that is not proved
for all such pairs is left out.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product

from function.ir.cutpoints import build_system
from function.ir.program import Block, Event, Mark, Position
from function.ir.system import Location, Point, Role, System
from function.proof.certificate import Termination
from function.report.phrases import place_of
from function.report.source import Source
from function.report.witnesses.reentry import Reentry, Update
from function.report.witnesses.relations import Relations
from function.report.witnesses.sites import Site, at_tests, blocks_of, sites
from function.report.witnesses.spelling import at_earlier
from function.report.witnesses.statements import Statements
from function.tuples import NamedTuple

_HIDDEN = "no statement of the file starts exactly at its head"
_AFRESH = "its rank starts afresh, and no statement can count when"
_UNNAMED = "its argument speaks of values that C cannot name there"
_WEAK = "its claim says only that no state repeats"


class Claim(NamedTuple):
    kind: str  # the `type` of an invariant in the format
    position: Position
    function: str | None
    text: str


class Ghost(NamedTuple):
    """A counter that goes up between two stays in a loop, or two calls from outside."""

    name: str
    updates: Sequence[Update]


class Gap(NamedTuple):
    """A site without a rank."""

    place: str
    cause: str
    blocks: frozenset[int]  # of its copies, if another proof might give one


class Claims(NamedTuple):
    invariants: list[Claim]
    ghosts: list[Ghost]
    gaps: list[Gap]


def claims(
    system: System, proof: Termination, source: Source, data_model: str, deadline: float
) -> Claims:
    return _Collector(system, proof, source, data_model, deadline).collect()


class _Reading(NamedTuple):
    """A site with the place of its claims, in a program that has a cut point exactly there."""

    kind: str
    position: Position
    site: Site
    relations: Relations
    reentry: Reentry


class _Collector:
    def __init__(
        self, system: System, proof: Termination, source: Source, data_model: str, deadline: float
    ) -> None:
        self._system = system
        self._proof = proof
        self._source = source
        self._statements = Statements(source)
        self._settings = self._statements, data_model, deadline
        self._sites = sites(system.program)
        self._found = Claims([], [], [])

    def collect(self) -> Claims:
        anchors = {site: anchor for site in self._sites if (anchor := self._anchor(site))}
        viewpoints = {
            site: self._source.viewpoint(at) if kind == "loop" else at
            for site, (kind, at) in anchors.items()
        }
        relations = Relations(self._system, self._proof, viewpoints, *self._settings)
        reentry = Reentry(self._system.program, self._statements)
        for site in self._sites:
            readings = [self._at_tests[site.position]] if site.position in self._at_tests else []
            if site in anchors:
                kind, at = anchors[site]
                readings.append(_Reading(kind, at, site, relations, reentry))
                if text := relations.invariant(site):
                    self._found.invariants.append(
                        Claim(f"{kind}_invariant", at, site.function, text)
                    )
            if cause := self._claim(readings):
                self._found.gaps.append(_gap(site, cause))
        for position, kind in product(self._unreached(), ("loop", "loop_transition")):
            self._found.invariants.append(Claim(f"{kind}_invariant", position, None, "0"))
        return self._found

    def _anchor(self, site: Site) -> tuple[str, Position] | None:
        """The place in the source that runs pass exactly when they pass the site."""
        word = self._source.word(site.position)
        if site.event is Event.LOOP and word in ("while", "for"):
            return "loop", site.position
        first = self._blocks[site.copies[0].block].statements[:1]
        label = first[0].label if first and isinstance(first[0], Mark) else None
        expected = {Event.LOOP: "do", Event.LABEL: label, Event.ENTRY: site.function}
        statement = self._source.first_statement(site.position)
        return ("location", statement) if statement and word == expected.get(site.event) else None

    @cached_property
    def _blocks(self) -> Mapping[int, Block]:
        return blocks_of(self._system.program)

    @cached_property
    def _at_tests(self) -> Mapping[Position, _Reading]:
        """The format looks at a `do` loop before its test, and the proof before its body."""
        loops = [site for site in self._sites if self._source.word(site.position) == "do"]
        if not loops:
            return {}
        program, moved = at_tests(self._system.program, loops, self._source)
        system = build_system(program)
        old = {_identity(at, point): at for at, point in self._system.points.items()}
        names = {at: old.get(_identity(at, point), "") for at, point in system.points.items()}
        facts = self._proof.invariants
        proof = Termination({at: facts[name] for at, name in names.items() if name in facts}, {})
        relations = Relations(system, proof, {s: s.position for s in moved}, *self._settings)
        reentry = Reentry(program, self._statements)
        return {s.position: _Reading("loop", s.position, s, relations, reentry) for s in moved}

    def _claim(self, readings: Sequence[_Reading]) -> str | None:
        """Make the best claim that there is, and say what it lacks."""
        cause = _AFRESH if readings else _HIDDEN
        for method, reading in product((Relations.ranked, Relations.distinct), readings):
            for updates, in_loop in _spans(reading):
                cause = _UNNAMED
                if (text := method(reading.relations, reading.site, in_loop)) is not None:
                    text = self._counted(text, updates) if updates else text
                    kind, function = f"{reading.kind}_transition_invariant", reading.site.function
                    self._found.invariants.append(Claim(kind, reading.position, function, text))
                    return None if method is Relations.ranked else _WEAK
        return cause

    def _counted(self, text: str, updates: Sequence[Update]) -> str:
        name = f"ghost_stays_{len(self._found.ghosts) + 1}"
        while any(name in line for line in self._source.lines):
            name += "_"
        self._found.ghosts.append(Ghost(name, updates))
        later, same = (f"{at_earlier(name)} {sign} {name}" for sign in ("<", "=="))
        return later if text == "0" else f"{later} || ({same} && ({text}))"

    def _unreached(self) -> Iterator[Position]:
        """The loops that no path leads to. A validator wants a claim for these too."""
        marks = (s for block in self._blocks.values() for s in block.statements)
        reached = {s.position for s in marks if isinstance(s, Mark) and s.event is Event.LOOP}
        if all(self._source.word(at) in ("while", "for", "do") for at in reached):  # no macro
            lines = {position.line for position in reached}
            yield from (at for at in self._statements.loops() if at.line not in lines)


def _spans(reading: _Reading) -> Iterator[tuple[Sequence[Update], bool]]:
    """Which visits a rank has to relate: where a ghost goes up, and whether all are in one stay."""
    site, reentry = reading.site, reading.reentry
    if reentry.is_covered(site, (), in_loop=False):
        yield (), False
    in_loop = site.event is not Event.ENTRY
    for updates in reentry.counters(site):
        if reentry.is_covered(site, updates, in_loop):
            yield updates, in_loop
            return


def _identity(location: Location, point: Point) -> object:
    return location if point.block is None else point.block


def _gap(site: Site, cause: str) -> Gap:
    role = Role.ENTRY if site.event is Event.ENTRY else Role.LOOP
    place = place_of(Point(role, site.position, site.function, ()))
    copies = site.copies if cause in (_UNNAMED, _WEAK) else ()
    return Gap(place, cause, frozenset(copy.block for copy in copies))
