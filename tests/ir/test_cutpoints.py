"""The transition system against the interpreter, in step, on generated programs."""

import itertools
import random

import pytest

from function.driver.translation import read_program, translate
from function.ir.cutpoints import build_system
from function.ir.evaluate import evaluate
from function.ir.expr import subterms
from function.ir.interpreter import Machine
from function.ir.program import Call, Event, Mark
from function.ir.system import Role
from function.options import Semantics
from tests.fuzz.generator import generate


class Frame:
    """One call: the cut point that it passed last, and its inputs and steps since then."""

    def __init__(self, system, procedure, state, location, values):
        self.system, self.procedure, self.state = system, procedure, state
        self.location, self.values = location, values
        self.inputs, self.steps, self.calls = {}, 0, []

    def follow(self, target, state):
        """Exactly one transition leads to `target`, and it computes `state`."""
        if target not in self.system.points or self.location not in self.system.points:
            return None
        leaving = self.system.outgoing[self.location]
        values = self.values | {
            choice.variable: self.inputs.get((choice.site, choice.havoc.target), 0)
            for step in leaving
            for choice in step.choices
        }
        taken = [step for step in leaving if step.target == target and evaluate(step.guard, values)]
        if self.system.points[target].role is Role.ENTRY:  # several calls may lie on one path
            taken = [taken[self.inputs.get(target, 0)]]
        (step,) = taken
        assert evaluate(step.facts, values)
        assert evaluate(step.steps, values) == (self.steps if self.system.counts_steps else 1)
        after = {variable: evaluate(value, values) for variable, value in step.updates.items()}
        assert all(after[v] == state[v] for v in after if not v.name.endswith("@entry"))
        return after

    def arrive(self, target):
        self.location, self.values = target, self.follow(target, self.state)
        self.inputs, self.steps = {}, 0

    def call(self, state):
        callee = self.system.program.procedures[self.calls[0][1].callee]
        entry = f"{callee.name}:entry"
        values = self.follow(entry, state)
        self.inputs[entry] = self.inputs.get(entry, 0) + 1
        return Frame(self.system, callee, state, entry, values)

    def resume(self, callee):
        callee.arrive(f"{callee.procedure.name}:exit")
        site, call = self.calls.pop(0)
        for result, output in zip(call.results, callee.procedure.outputs, strict=True):
            self.inputs[site, result] = callee.state[output]


def replay(program, system, seed, events=600):
    generator = random.Random(seed)
    cuts = {p.block: name for name, p in system.points.items() if p.role in (Role.LOOP, Role.JOIN)}

    def settle():
        while len(stack) > machine.depth:
            stack[-2].resume(stack.pop())

    def oracle(havoc, site):
        settle()
        low, high = program.symbols[havoc.target].bounds or (-9, 9)
        value = stack[-1].inputs[site, havoc.target] = generator.randint(max(low, -9), min(high, 9))
        return value

    machine, stack = Machine(program, oracle), []
    for event in itertools.islice(machine.run(), events):
        if not stack:
            stack.append(
                Frame(system, program.procedures[program.entry], machine.state, "start", {})
            )
        while stack[-1].state is not machine.state and len(stack) >= machine.depth:
            stack[-2].resume(stack.pop())
        if stack[-1].state is not machine.state:
            stack.append(stack[-1].call(machine.state))
        frame = stack[-1]
        if isinstance(event, Mark):
            frame.steps += event.event is Event.STEP
        elif isinstance(event, int):
            if event in cuts:
                frame.arrive(cuts[event])
            statements = enumerate(frame.procedure.blocks[event].statements)
            frame.calls = [((event, i), s) for i, s in statements if isinstance(s, Call)]


@pytest.mark.parametrize("count_steps", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_every_run_is_a_path(seed, count_steps):
    program = read_program(generate(seed).text, "generated.c", Semantics())
    system = build_system(program, count_steps)
    for run in range(3):
        replay(program, system, run)


@pytest.mark.parametrize("seed", range(40))
def test_no_cycle_is_dropped(seed):
    """With steps counted, nothing that is reachable is left out."""
    program = read_program(generate(seed).text, "generated.c", Semantics())
    sliced, whole = (build_system(program, count_steps) for count_steps in (False, True))
    assert {frozenset(c.locations) for c in sliced.components} == {
        frozenset(c.locations) for c in whole.components
    }


def system_of(body):
    return translate(f"int main() {{ {body} }}", "test.c", Semantics())


def test_variables_that_decide_nothing_are_sliced_away():
    system = system_of("int x, y, z; while (x > 0) { x -= y; z += x; } return z;")
    (loop,) = system.components
    assert {system.symbols[v].text for v in system.points[loop.name].variables} == {"x", "y"}


def test_a_loop_that_a_constant_rules_out_is_dropped():
    assert not system_of("int on = 0, x; if (on) while (x) x++;").components


def test_branches_in_sequence_are_not_multiplied_out():
    branches = "if (__VERIFIER_nondet_int()) x--; else x -= 2;" * 200
    (loop,) = system_of(f"int x; while (x > 0) {{ {branches} }}").components
    assert len(loop.transitions) == 1


def fall_through(count):
    cases = "".join(f"case {k}: y++; " for k in range(count))
    return f"int x, y; while (y < 9000) {{ switch (x) {{ {cases} }} x = x % 7 * 45 + 1; y++; }}"


def test_a_long_fall_through_is_followed():
    program = read_program(f"int main() {{ {fall_through(300)} }}", "test.c", Semantics())
    system = build_system(program)
    for run in range(3):
        replay(program, system, run, events=4000)


def test_a_long_fall_through_gives_a_formula_of_linear_size():
    def size(count):
        (step,) = system_of(fall_through(count)).components[0].transitions
        return sum(len(node.args) for node in subterms([step.guard, *step.updates.values()]))

    assert size(1000) < 3 * size(500)
