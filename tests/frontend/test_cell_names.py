"""Preconditions name cells of memory. A name must not be C for another cell."""

import pytest

from function.driver.translation import translate
from function.options import Semantics

GLOBALS = "int a[9]; struct s { int n; struct { int lo, hi; } r[2]; int flag : 3; } s, t;"


@pytest.mark.parametrize(
    ("body", "names"),
    [
        ("x = a[1];", {"a[1]"}),
        ("x = a[i];", {"a", "i"}),
        ("x = a[2 * i + 1];", {"a_4", "i"}),
        ("x = *(char *)a;", {"*(char *)&a"}),
        ("x = s.r[1].hi + s.flag;", {"s.r[1].hi", "s.flag"}),
        ("struct s *p = &s; x = p->n; p = &t; x -= p->n;", {"s.n", "t.n"}),
    ],
)
def test_an_input_is_named_by_its_own_place(body, names):
    source = f"{GLOBALS} void f(int i) {{ int x; {body} while (x) ; }}"
    system = translate(source, "p.c", Semantics(entry="f"))
    [step] = system.outgoing[system.start]
    assert {system.symbols[choice.variable].text for choice in step.choices} == names
