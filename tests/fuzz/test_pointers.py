"""A short run of `scripts/fuzz-verdicts --kind pointers`, and wrong claims that it must catch."""

import shutil

import pytest

from function.result import unknown
from tests.fuzz.campaign import pointer_trial, warm_up
from tests.fuzz.pointer_generator import PARAMETERS, TYPES, Function
from tests.fuzz.pointers import judge

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")

REFILLED = "b a", "while (*a > 0) { --*a; *b = 1; }"
WALK = "l", "while (l) l = l->next;"
APART = "Memory is separate: stores through `b` leave `*a` alone."
STRIDE = "end p", "while (p < end) p += *p = 0;"
MEMBER = "l a", "if (a) while (a == &l->w);"
SPACED = "Within one object, `p` and `end` lie a multiple of {} bytes apart."
ACYCLIC = "the list from `l` by `next` is acyclic"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("callers")


def test_claims_agree_with_the_inputs_that_hang(folder):
    warm_up()
    trials = [pointer_trial(number, folder, timeout=5) for number in range(10)]
    assert [done for done in trials if done.fault] == []
    assert {done.group for done in trials} >= {"explored in full", "seen to hang"}


@pytest.mark.parametrize(
    ("case", "verdict", "precondition", "assumption", "fault"),
    [
        (REFILLED, "true", None, "", "wrong TRUE"),
        (REFILLED, "true", None, APART, ""),
        (
            REFILLED,
            "true",
            None,
            "Memory is separate: stores through `b` leave `*s` alone.",
            "wrong TRUE",
        ),
        (REFILLED, "false", None, "", ""),
        (REFILLED, "false", None, APART, "wrong FALSE"),
        (REFILLED, "unknown", "a != b", "", ""),
        (REFILLED, "unknown", "*a < 2", "", "wrong precondition"),
        (STRIDE, "false", None, SPACED.format(4), ""),
        (STRIDE, "true", None, SPACED.format(4), "wrong TRUE"),
        (STRIDE, "true", None, SPACED.format(64), ""),
        (MEMBER, "false", None, "", ""),
        (MEMBER, "true", None, "", "wrong TRUE"),
        (WALK, "true", None, "", "wrong TRUE"),
        (WALK, "false", ACYCLIC, "", ""),
        (("l", "while (l) if (l->v) l = l->next;"), "false", ACYCLIC, "", "wrong precondition"),
        (("z", "while (*z) z++;"), "false", None, "", "wrong FALSE"),
        (("cb a", "while (*a > 0) { --*a; cb(a); }"), "true", None, "", "wrong TRUE"),
        (("v", "while (v.len) v.len = *v.at;"), "true", None, "", "wrong TRUE"),
    ],
)
def test_a_planted_claim_is_judged(folder, case, verdict, precondition, assumption, fault):
    names, body = case
    parameters = ", ".join(PARAMETERS[name] for name in names.split())
    text = f"{TYPES.replace('NUMBER', 'int')}void f({parameters}) {{ {body} }}\n"
    claim = unknown("", 0)._replace(
        verdict=verdict, precondition=precondition, assumptions=(assumption,)
    )
    found, _ = judge(Function(text, "int", names.split(), False), claim, folder)
    assert found.startswith(fault) if fault else not found
