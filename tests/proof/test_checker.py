"""Certificates written by hand: each valid one passes, and each way of spoiling it is refused."""

import time

import pytest

from function.driver.translation import translate
from function.ir import build as b
from function.ir.expr import FALSE, TRUE, const, var
from function.ir.system import Role
from function.options import Semantics
from function.proof.certificate import (
    NonTermination,
    Piece,
    Ranking,
    RecurrentPiece,
    Step,
    Termination,
    TransitionInvariant,
    earlier,
)
from function.proof.checker import check
from function.proof.codec import decode, encode
from function.proof.obligations import RefusalError

x, y = var("x"), var("y")
ZERO, ONE = const(0), const(1)
INPUTS = "int x = __VERIFIER_nondet_int(); int y = __VERIFIER_nondet_int();"


class Case:
    def __init__(self, body, declarations="", inputs=INPUTS, **settings):
        source = f"{declarations} int main() {{ {inputs} {body} return 0; }}"
        self.system = translate(source, "p.c", Semantics(**settings))
        self.loop = self.system.components[0].name
        self.choices = {
            self.system.symbols[choice.variable].text: choice.variable
            for step in self.system.outgoing[self.system.start]
            for choice in step.choices
        }

    def ranked(self, *rank, invariant=TRUE, stride=1, pieces=None):
        ranking = Ranking({self.loop: pieces or (Piece(TRUE, rank),)}, stride)
        return Termination({self.loop: invariant}, {self.loop: ranking})

    def endless(self, condition, keep=None, **inputs):
        step = Step(self.loop, {self.choices[name]: const(n) for name, n in inputs.items()})
        return NonTermination((step,), {self.loop: (RecurrentPiece(condition, keep or {}),)})

    def loop_choice(self):
        [choice] = self.system.components[0].transitions[0].choices
        return choice.variable

    def accepts(self, proof):
        assert decode(encode(proof)) == proof
        check(self.system, proof, time.monotonic() + 60)

    def refutes(self, proof, cause):
        with pytest.raises(RefusalError, match=cause) as refusal:
            check(self.system, proof, time.monotonic() + 60)
        assert refusal.value.refuted


def test_a_rank_must_fall_and_be_bounded():
    case = Case("while (x > y) x--;")
    case.accepts(case.ranked(b.sub(x, y)))
    case.refutes(case.ranked(b.sub(y, x)), "does not fall")
    case.refutes(case.ranked(x), "does not fall")
    case.refutes(case.ranked(b.add(x, b.neg(y), const(-2))), "does not fall")
    case.refutes(case.ranked(), "does not fall")
    case.refutes(Termination({}, {}), "no argument")


def test_a_time_out_is_not_a_pass():
    case = Case("while (x > y) x--;")
    with pytest.raises(RefusalError) as refusal:
        check(case.system, case.ranked(b.mul(const(2), b.sub(x, y))), time.monotonic() - 1)
    assert not refusal.value.refuted


def test_an_invariant_must_hold_at_first_and_be_kept():
    case = Case("if (y > 0) while (x > 0) { x -= y; y++; }")
    case.accepts(case.ranked(x, invariant=b.gt(y, ZERO)))
    case.refutes(case.ranked(x), "does not fall")
    case.refutes(case.ranked(x, invariant=b.gt(y, ONE)), "arrival from start")
    case.refutes(case.ranked(x, invariant=FALSE), "arrival from start")
    proof = case.ranked(x, invariant=FALSE)
    case.refutes(proof._replace(invariants={**proof.invariants, "start": FALSE}), "at the start")
    case = Case("if (y > 0) while (x > 0) { x -= y; y--; }")
    case.refutes(case.ranked(x, invariant=b.gt(y, ZERO)), "arrival from main")


def test_the_pieces_must_cover_the_invariant():
    case = Case("while (x != 0) x += x > 0 ? -1 : 1;")
    pieces = (Piece(b.nonneg(x), (x,)), Piece(b.lt(x, ZERO), (b.neg(x),)))
    case.accepts(case.ranked(pieces=pieces))
    case.refutes(case.ranked(pieces=pieces[:1]), "do not cover")


def test_tuples_fall_lexicographically_and_in_phases():
    case = Case("while (x > 0) { x += y; y--; }")
    case.accepts(case.ranked(y, x))
    case.refutes(case.ranked(x, y), "does not fall")


def test_a_stride_composes_iterations():
    case = Case("while (x > 0) { int t = x; x = y; y = t - 1; }")
    case.accepts(case.ranked(x, stride=2))
    case.refutes(case.ranked(x), "does not fall")
    case.refutes(case.ranked(x, stride=0), "stride")
    case = Case("while (x > 0 && x < 4) x++;")
    case.accepts(case.ranked(stride=4))
    case.refutes(case.ranked(stride=3), "does not fall")


def test_formulas_may_not_speak_of_choices():
    case = Case("while (x > 0) x = __VERIFIER_nondet_int();")
    case.refutes(case.ranked(x, invariant=b.lt(case.loop_choice(), x)), "has no value there")
    case.refutes(case.ranked(x, invariant=b.forall(x, b.nonneg(x))), "quantifies")


def test_a_precondition_restricts_the_first_inputs():
    case = Case("while (x > 0) x -= y;")
    proof = case.ranked(x, invariant=b.gt(y, ZERO))
    case.accepts(proof._replace(precondition=b.gt(case.choices["y"], ZERO)))
    case.refutes(proof._replace(precondition=b.nonneg(case.choices["y"])), "arrival from start")


def test_a_bound_must_pay_for_every_step():
    case = Case("while (x > 0) x--;", inputs="int x;", count_steps=True)

    def bounded(per_round):
        def pieces(v):
            steps = b.weighted_sum((per_round, v), constant=2)
            return Piece(b.gt(v, ZERO), (steps,)), Piece(TRUE, (const(2),))

        first = tuple(Piece(c, (b.add(r, ONE),)) for c, (r,) in pieces(case.choices["x"]))
        table = {"start": first, case.loop: pieces(x), "end": (Piece(TRUE, (ZERO,)),)}
        return case.ranked(x)._replace(bound=Ranking(table))

    case.accepts(bounded(2))
    case.refutes(bounded(1), "does not pay")


def test_a_transition_invariant_must_be_inductive_and_well_founded():
    case = Case("while (x > 0 && y > 0) { if (__VERIFIER_nondet_int()) x--; else y--; }")
    old_x, old_y = earlier(x), earlier(y)

    def relating(relation, *ranks):
        argument = TransitionInvariant({(case.loop, case.loop): relation}, {case.loop: ranks})
        return Termination({}, {case.loop: argument})

    either = b.or_(b.lt(x, old_x), b.lt(y, old_y))
    relation = b.and_(b.gt(old_x, ZERO), b.gt(old_y, ZERO), b.le(x, old_x), b.le(y, old_y), either)
    case.accepts(relating(relation, x, y))
    case.refutes(relating(relation, x), "no rank falls")
    one_step = b.and_(relation, b.eq(b.add(x, y, ONE), b.add(old_x, old_y)))
    case.refutes(relating(one_step, x, y), "is not kept")
    case.refutes(Termination({}, {case.loop: TransitionInvariant({}, {})}), "no head cuts")


def test_a_recurrent_set_must_be_reached_and_closed():
    case = Case("while (x > 0) x += y;")
    growing = b.and_(b.gt(x, ZERO), b.nonneg(y))
    case.accepts(case.endless(growing, x=1, y=0))
    case.refutes(case.endless(growing, x=0, y=0), "does not reach")
    case.refutes(case.endless(b.gt(x, ZERO), x=1, y=0), "forced out")
    case.refutes(case.endless(b.nonneg(y), x=1, y=0), "forced out")
    case.refutes(case.endless(growing, x=2**31, y=0), "does not fit")
    case.refutes(NonTermination((), {}), "does not reach")


def test_inputs_in_the_cycle_follow_the_state_and_fit_their_types():
    case = Case("while (x > 0) { if (__VERIFIER_nondet_uchar() != x) break; }")
    keep = {case.loop_choice(): x}
    case.accepts(case.endless(b.between(x, 1, 255), keep, x=7))
    case.refutes(case.endless(b.between(x, 1, 256), keep, x=256), "does not fit")
    case.refutes(case.endless(b.between(x, 1, 255), x=7), "forced out")


def test_an_inexact_value_cannot_be_chosen():
    case = Case("while (x > 0) x = outside();", "int outside(void);")
    case.refutes(case.endless(b.eq(x, ONE), {case.loop_choice(): ONE}, x=1), "forced out")
    case = Case("while (x > 0) { }", "int outside(void);", "int x = outside();")
    inputs = dict.fromkeys(case.choices.values(), ONE)
    proof = case.endless(b.gt(x, ZERO))._replace(stem=(Step(case.loop, inputs),))
    case.refutes(proof, "does not reach")


def test_a_call_that_can_end_the_run_is_not_passed_over():
    callee = "void f(int n) {{ if (n > 0) f(n - 1); else {}; }}"
    for ending, valid in (("return", True), ("abort()", False)):
        case = Case("while (1) f(3);", callee.format(ending))
        case.loop = next(c.name for c in case.system.components if c.name.startswith("main"))
        if valid:
            case.accepts(case.endless(TRUE))
        else:
            case.refutes(case.endless(TRUE), "forced out")


def test_an_input_cannot_be_captured_by_a_quantifier():
    case = Case("while (x == 5) x = __VERIFIER_nondet_int() * y;")
    k = var("@k")
    never = b.forall(k, b.eq(x, b.mul(k, y)))
    inside = b.and_(b.eq(y, const(2)), b.or_(b.eq(x, const(5)), never))
    case.refutes(case.endless(inside, {case.loop_choice(): k}, x=5, y=2), "function of the state")


@pytest.mark.parametrize("name", ["@pick1", "pick@step1"])
def test_a_rank_cannot_foresee_the_path(name):
    case = Case("f();", "void f(); void h() { f(); } void g() { h(); } void f() { g(); }")
    [component] = case.system.components
    steps = list(enumerate(component.transitions))
    foreseen = var(name)
    pieces = {}
    for location in component.locations:
        leaves = b.or_(*[b.eq(foreseen, const(n)) for n, step in steps if step.source == location])
        pieces[location] = (Piece(leaves, (ONE,)), Piece(TRUE, (ZERO,)))
    assert len(pieces) == 3
    case.refutes(Termination({}, {case.loop: Ranking(pieces, 2)}), "does not fall|has no value")


def test_an_array_that_is_read_before_the_cycle_fits_its_type():
    case = Case("while (x > 0) x--; int a[2]; if (a[y] > 2147483647) while (x <= 0) { }")
    first, last = (component.name for component in case.system.components)
    [array] = {c.variable for step in case.system.outgoing[first] for c in step.choices}
    large = b.ite(b.zero(x), b.filled(const(2**31)), b.filled(const(2**32)))
    waiting = b.and_(b.le(x, ZERO), b.zero(y))
    regions = {
        first: (RecurrentPiece(waiting, {array: large}),),
        last: (RecurrentPiece(b.le(x, ZERO), {}),),
    }
    case.refutes(NonTermination((Step(first, {}),), regions), "does not fit")


def test_a_recurrent_set_may_not_hold_a_goal():
    case = Case("while (1) if (x > 0) { served:; }", recurrence="served")
    check(case.system, case.endless(b.le(x, ZERO), x=0), time.monotonic() + 30)
    served = case.endless(b.gt(x, ZERO), x=1)
    [goal] = [at for at, point in case.system.points.items() if point.role is Role.GOAL]
    regions = {**served.regions, goal: served.regions[case.loop]}
    with pytest.raises(RefusalError, match="takes in the goal"):
        check(case.system, served._replace(regions=regions), time.monotonic() + 30)
