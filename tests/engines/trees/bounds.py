"""The certified precondition and bound of a function, and the runs to hold them against."""

import itertools
from pathlib import Path

import function
from function.driver.translation import read_program, translate
from function.ir.evaluate import evaluate
from function.ir.interpreter import Machine
from function.ir.program import GOAL_LABEL, Event, Mark, Origin
from function.options import Semantics
from function.proof.document import bind, loads

EXAMPLES = Path(__file__).parents[3] / "benchmarks" / "examples"
_SEMANTICS = ("guarantee", "recurrence")
_ENDLESS = 3000


class Example:
    """The function `run` of an example, analysed by the trees. Inputs go by their C names."""

    def __init__(self, name, **options):
        path = EXAMPLES / f"{name}.c"
        self.result = function.prove(path, entry="run", engine="trees", timeout=120, **options)
        assert not self.result.rejected and not self.result.crashes, self.result.attempts
        chosen = {key: value for key, value in options.items() if key in _SEMANTICS}
        semantics = Semantics("run", count_steps=True, **chosen)
        self.program = read_program(path.read_text(), str(path), semantics)
        self.system = translate(path.read_text(), str(path), semantics)
        self.proof = bind(loads(self.result.certificate, "certificate"), self.system)

    def _state(self, inputs):
        steps = self.system.outgoing[self.system.start]
        choices = [choice.variable for step in steps for choice in step.choices]
        return {choice: inputs.get(self.system.symbols[choice].text, 0) for choice in choices}

    def admits(self, **inputs):
        return bool(evaluate(self.proof.precondition, self._state(inputs)))

    def bound(self, **inputs):
        """The coefficients of the ordinal, highest first."""
        state = self._state(inputs)
        pieces = self.proof.bound.pieces[self.system.start]
        rank = next(piece.rank for piece in pieces if evaluate(piece.condition, state))
        entries = [evaluate(entry, state) for entry in rank]
        return (*itertools.dropwhile(lambda entry: entry == 0, entries[:-1]), entries[-1])

    def steps(self, choices=(0,), **inputs):
        """The steps of a run until it ends or meets a goal; None if it seems to do neither."""
        stream = itertools.cycle(choices)

        def oracle(havoc, _site):
            return inputs.get(havoc.what, 0) if havoc.origin is Origin.PARAMETER else next(stream)

        count = 0
        for event in Machine(self.program, oracle).run():
            if isinstance(event, Mark):
                if event.label == GOAL_LABEL:
                    break
                count += event.event is Event.STEP
                if count > _ENDLESS:
                    return None
        return count

    def longest(self, **inputs):
        """The most steps over all short patterns of choices."""
        return max(self.steps(p, **inputs) for p in itertools.product((0, 1), repeat=4))
