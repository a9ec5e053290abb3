"""What the stages of a run have established so far."""

from __future__ import annotations

from function.analyses.problem import Hint
from function.ir.expr import Expr
from function.ir.system import Component, Location, System
from function.portfolio.child import Message
from function.proof.certificate import Argument, Proof, Termination
from function.proof.codec import Json, decode
from function.proof.termination import conjoin


class Knowledge:
    """All but the hints has passed the checker. A worker starts from its own copy of this."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.open: dict[Location, Component] = {c.name: c for c in system.components}
        self.invariants: dict[Location, Expr] = {}
        self.arguments: dict[Location, Argument] = {}
        self.engines: dict[Location, str] = {}  # who found each argument
        self.hints: list[Hint] = []
        self.conditional: Termination | None = None
        self.hypothetical: Termination | None = None  # under hypotheses, which says more
        self.proof: Proof | None = None  # decides the verdict; it has passed as a whole
        self.finisher: str | None = None  # the engine that completed it
        self.backend: str | None = None

    @property
    def partial(self) -> Termination:
        return Termination(self.invariants, self.arguments)

    def learn(self, part: Termination, engine: str) -> None:
        if part.invariants:
            self.invariants = conjoin(self.invariants, part.invariants)
        for name, argument in part.arguments.items():
            if self.open.pop(name, None):
                self.arguments[name] = argument
                self.engines[name] = engine

    def absorb(self, news: Message) -> None:
        """Take in what a worker has sent."""
        match news:
            case ("progress", part, engine):
                self.learn(_termination(part), engine)
            case ("hint", cycle, carrier):
                self.hints.append(Hint(cycle, _termination(carrier).precondition))
            case ("conditional", encoded):
                self.conditional = _termination(encoded)


def _termination(encoded: Json) -> Termination:
    proof = decode(encoded)
    assert isinstance(proof, Termination)
    return proof
