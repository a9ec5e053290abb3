"""The infinite run that a proof of non-termination describes, on the interpreter."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping

from function.ir.build import and_, between
from function.ir.evaluate import ArrayValue, Value, as_expr, evaluate
from function.ir.expr import Expr, Op, Sort, Var, subterms, var, variables
from function.ir.interpreter import Machine, Site
from function.ir.program import Havoc, Mark, Origin
from function.ir.rewrite import substitute
from function.ir.system import Location, System
from function.proof.certificate import NonTermination, RecurrentPiece
from function.tuples import NamedTuple

_MAX_BITS = 4096
_MAX_BLOCKS_BETWEEN_VISITS = 50_000


class Input(NamedTuple):
    """The value of a `Havoc`. For an INEXACT one it is only a value that the model allows."""

    havoc: Havoc
    value: Value
    matters: bool  # whether the proof chose it; any other value would do otherwise


class Visit(NamedTuple):
    """The run is at a cut point."""

    location: Location
    state: Mapping[Var, Value]  # of the current call
    recurrent: bool  # whether the stem is over


Happening = Input | Mark


class Run:
    """Iterating never ends, unless values grow huge or a call that the proof skips is very long."""

    def __init__(self, system: System, proof: NonTermination) -> None:
        self._system = system
        self._regions = proof.regions
        self._stem = deque(proof.stem)
        self._machine = Machine(system.program, self._choose)
        self._inputs: dict[Site, Value] = {}  # until the next visit
        self._depth = 1  # of the call that the proof follows; it passes over deeper ones
        self._awaited = system.start
        self._chosen = False  # whether the proof gave the latest value

    def __iter__(self) -> Iterator[Happening | Visit]:
        machine, points = self._machine, self._system.points
        cuts = {point.block: location for location, point in points.items()}
        entries = {p.entry: p.parameters for p in self._system.program.procedures.values()}
        blocks = 0
        for event in machine.run():
            if isinstance(event, Mark):
                yield event
            elif isinstance(event, Havoc):
                yield Input(event, machine.state[event.target], self._chosen)
            else:
                for parameter in entries.get(event, ()):
                    kept = var(f"{parameter.name}@entry", parameter.sort)
                    machine.state[kept] = machine.state[parameter]
                blocks += 1
                if event in cuts and (visit := self._arrive(cuts[event])):
                    blocks = 0
                    yield visit
                if blocks > _MAX_BLOCKS_BETWEEN_VISITS or (event in cuts and self._outgrown()):
                    return

    def _outgrown(self) -> bool:
        values = self._machine.state.values()
        return any(isinstance(value, int) and value.bit_length() > _MAX_BITS for value in values)

    def _arrive(self, location: Location) -> Visit | None:
        """Fix the inputs up to the next cut point. None inside a call that is passed over."""
        machine = self._machine
        recurrent = not self._stem
        if self._stem:
            if location != self._awaited:
                return None
            self._awaited, inputs = self._stem.popleft()
        elif region := self._region(location):
            inputs = region.inputs
        else:
            return None
        self._depth = machine.depth
        self._inputs = {
            choice.site: machine.value(inputs[choice.variable])
            if choice.variable in inputs
            else _zero(choice.variable)
            for step in self._system.outgoing[location]
            for choice in step.choices
            if choice.exact and choice.site is not None
        }
        return Visit(location, dict(machine.state), recurrent)

    def _region(self, location: Location) -> RecurrentPiece | None:
        regions = self._regions.get(location, ())
        return next((region for region in regions if self._holds(region.condition)), None)

    def _holds(self, condition: Expr) -> bool:
        try:
            return bool(self._machine.value(condition))
        except KeyError:  # the interpreter has no quantifiers
            return _solution(_in_state(self._machine, condition), None) is not None

    def _choose(self, havoc: Havoc, site: Site) -> Value:
        self._chosen = self._machine.depth == self._depth and site in self._inputs
        return self._inputs[site] if self._chosen else any_value(self._machine, havoc)


def any_value(machine: Machine, havoc: Havoc) -> Value:
    """A small one that `havoc` allows in the machine's state."""
    target = havoc.target
    if target.sort is Sort.ARRAY:
        return _zero(target)
    symbol = machine.program.symbols.get(target)
    bounds = (symbol and symbol.bounds) or havoc.fits
    if havoc.origin is not Origin.INEXACT:
        return min(max(0, bounds.low), bounds.high) if bounds else 0
    allowed = and_(havoc.where, between(target, *bounds)) if bounds else havoc.where
    return _allowed_value(_in_state(machine, allowed, target), target)


def _in_state(machine: Machine, formula: Expr, free: Var | None = None) -> Expr:
    known = [v for v in variables(formula) if v is not free and not v.name.startswith("@")]
    return substitute(formula, {v: as_expr(machine.state[v]) for v in known})


def _zero(variable: Var) -> Value:
    return ArrayValue(0, {}) if variable.sort is Sort.ARRAY else 0


def _allowed_value(formula: Expr, target: Var) -> int:
    quantified = any(getattr(node, "op", None) is Op.FORALL for node in subterms((formula,)))
    for guess in () if quantified else (0, 1, -1):
        if evaluate(formula, {target: guess}):
            return guess
    return _solution(formula, target) or 0


def _solution(formula: Expr, target: Var | None) -> int | None:
    """The value of `target` in a model of `formula`, or None if none is found."""
    from function.ir import libz3, smtlib

    solver = libz3.Solver()
    solver.add(smtlib.script(formula))
    if not solver.check({"timeout": 200}):
        return None
    return 0 if target is None else int(solver.model().number(smtlib.symbol(target)))
