"""The relation between two visits of a site, as C, from a proof of termination."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from function.ir.build import and_, eq, gt, ite, lt, or_
from function.ir.expr import FALSE, TRUE, Expr, Var, const, variables
from function.ir.program import Assign, Branch, Event, Position
from function.ir.system import Location, System, Transition
from function.proof.certificate import Argument, Piece, Ranking, Termination
from function.proof.termination import falls
from function.report.witnesses.constants import constants
from function.report.witnesses.descent import Descent, candidates, on_cycles
from function.report.witnesses.scope import Scopes
from function.report.witnesses.sites import Copy, Site, blocks_of
from function.report.witnesses.spelling import Speller, Term, at_earlier, before
from function.report.witnesses.statements import Statements
from function.report.witnesses.vocabulary import Vocabulary, pointer_variables
from function.tuples import NamedTuple

_MOST_CONSTANTS = 12  # in one invariant


class _View(NamedTuple):
    """One copy of a site, with the transitions that can lie between two of its visits."""

    location: Location
    steps: Sequence[Transition]
    changing: Sequence[Var]
    speller: Speller
    nodes: Mapping[Expr, Term]


class Relations:
    """`viewpoints` says for each site where its names are looked up."""

    def __init__(
        self,
        system: System,
        proof: Termination,
        viewpoints: Mapping[Site, Position],
        statements: Statements,
        data_model: str,
        deadline: float,
    ) -> None:
        self._system = system
        self._invariants = proof.invariants
        self._data_model = data_model
        self._descent = Descent(system, proof.invariants, deadline)
        self._blocks = blocks_of(system.program)
        self._locations = {point.block: location for location, point in system.points.items()}
        self._arguments = {
            location: proof.arguments[component.name]
            for component in system.components
            for location in component.locations
            if component.name in proof.arguments
        }
        copies = [copy for site in viewpoints for copy in site.copies]
        self._read = {copy: self._only_read(copy) for copy in copies}
        wanted = [*pointer_variables(system), *(v for read in self._read.values() for v in read)]
        self._known = constants(system.program, wanted) if copies else {}
        scopes = Scopes(system, statements)
        self._vocabularies = {
            copy: Vocabulary(
                scopes, site.function, at, self._known[copy.block], site.event is Event.ENTRY
            )
            for site, at in viewpoints.items()
            for copy in site.copies
        }

    def _only_read(self, copy: Copy) -> list[Var]:
        """The named variables that the loop tests or computes with, and does not assign."""
        blocks = [self._blocks[number] for number in sorted(copy.loop)]
        assignments = [s for block in blocks for s in block.statements if isinstance(s, Assign)]
        tests = [b.terminator.condition for b in blocks if isinstance(b.terminator, Branch)]
        read = variables(*tests, *(assignment.value for assignment in assignments))
        written = {assignment.target for assignment in assignments}
        symbols = ((v, self._system.symbols.get(v)) for v in read if v not in written)
        return [v for v, symbol in symbols if symbol and (symbol.scope or symbol.readings)]

    def invariant(self, site: Site) -> str | None:
        """What holds at every visit, as far as C can say it."""
        texts = []
        for copy in site.copies:
            location, known = self._locations.get(copy.block), self._known[copy.block]
            fixed = [(v, value) for v in self._read[copy] if (value := known.get(v)) is not None]
            fact = self._invariants.get(location, TRUE) if location else TRUE
            fact = and_(fact, *[eq(*pair) for pair in fixed[:_MOST_CONSTANTS]])
            terms = self._vocabularies[copy].integers(variables(fact))
            speller = Speller(self._shared(site, terms), self._data_model)
            texts.append(speller.exactly(speller.weakened(fact)) or "1")
        return None if "1" in texts else _any_of(texts)

    def ranked(self, site: Site, in_loop: bool) -> str | None:
        """A descent between any two visits of one copy; with `in_loop`, inside one stay in it."""
        texts = [self._descent_of(view) for view in self._views(site, in_loop)]
        return None if None in texts else _any_of([text for text in texts if text])

    def distinct(self, site: Site, in_loop: bool) -> str | None:
        """That no state repeats, which is so since a run could repeat it for ever."""
        texts = []
        for view in self._views(site, in_loop):
            for variable in view.changing:
                old = before(variable)
                if node := view.nodes.get(variable):
                    now, was = (f"(unsigned long){t}" for t in (node.text, at_earlier(node.text)))
                    texts += [f"{was} > {now}", f"{was} < {now}"]
                elif text := view.speller.exactly(or_(gt(old, variable), lt(old, variable))):
                    texts.append(text)
                else:
                    return None
        return " || ".join(dict.fromkeys(texts)) or "0"

    def _views(self, site: Site, in_loop: bool) -> list[_View]:
        """Of the copies that lie on a cycle."""
        views = []
        points = self._system.points
        for copy in site.copies:
            if (location := self._locations.get(copy.block)) is None:
                continue
            steps: Sequence[Transition] = self._system.transitions
            if in_loop:
                steps = [step for step in steps if points[step.source].block in copy.loop]
            if not (steps := on_cycles(steps, location)):
                continue
            live, words = points[location].variables, self._vocabularies[copy]
            changing = [v for v in live if any(step.updates.get(v) is not v for step in steps)]
            unchanged = set(live) - set(changing)
            terms = words.integers(live) | words.pointers(live, unchanged)
            elements = words.elements(self._blocks[copy.block]).items()
            terms = self._shared(site, terms)
            terms |= {cell: term for cell, term in elements if set(variables(cell)) <= set(live)}
            speller = Speller(terms, self._data_model)
            views.append(_View(location, steps, changing, speller, words.nodes(live)))
        return views

    def _shared(self, site: Site, terms: Mapping[Expr, Term]) -> dict[Expr, Term]:
        """A claim is evaluated in every copy, so it may follow only pointers that all can."""
        others = [self._vocabularies[copy] for copy in site.copies] if site.copies[1:] else []
        return {
            expr: term
            for expr, term in terms.items()
            if (term.range and term.text.isidentifier())
            or all(term.text in other.valid_texts for other in others)
        }

    def _descent_of(self, view: _View) -> str | None:
        location, steps, _, speller, _ = view
        argument = self._arguments.get(location)
        proved = argument and _proved(argument, location, {step.source for step in steps})
        if proved and (text := speller.exactly(proved)):
            return text
        terms = candidates(_entries(argument, location), steps, speller)
        found = self._descent.relation(location, steps, terms, speller)
        return speller.exactly(found) if found else None


def _any_of(texts: Sequence[str]) -> str:
    texts = [text for text in dict.fromkeys(texts) if text != "0"] or ["0"]
    return " || ".join(f"({text})" for text in texts) if texts[1:] else texts[0]


def _proved(argument: Argument, location: Location, among: set[Location]) -> Expr | None:
    """What the checked argument says of any two visits that a path inside `among` joins."""
    if isinstance(argument, Ranking):
        rank = _as_terms(argument.pieces.get(location, ()))
        return falls(list(map(before, rank)), rank) if argument.stride == 1 else None
    first = next((head for head in argument.ranks if head in among), None)
    return argument.relations.get((location, location), FALSE) if location == first else None


def _entries(argument: Argument | None, location: Location) -> Sequence[Expr]:
    if isinstance(argument, Ranking):
        return [entry for piece in argument.pieces.get(location, ()) for entry in piece.rank]
    return argument.ranks.get(location, ()) if argument else ()


def _as_terms(pieces: Sequence[Piece]) -> list[Expr]:
    """Each entry of the rank as one conditional expression."""
    width = max((len(piece.rank) for piece in pieces), default=0)
    terms = []
    for index in range(-width, 0):
        *entries, term = [p.rank[index] if -index <= len(p.rank) else const(0) for p in pieces]
        for piece, entry in reversed(list(zip(pieces, entries, strict=False))):
            term = ite(piece.condition, entry, term)
        terms.append(term)
    return terms
