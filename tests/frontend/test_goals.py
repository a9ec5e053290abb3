"""A property must have a value in every state, or runs without one would count as successes."""

import pytest

from function.driver.translation import translate
from function.errors import InputError
from function.options import Semantics

SOURCE = "int main(int n) { int fixed[4], varying[n], *p = 0; for (;;) ; }"


@pytest.mark.parametrize("goal", ["p[0]", "varying[3]", "fixed[4]", "n / 0", "1 + n % 0"])
def test_a_partial_property_is_rejected(goal):
    with pytest.raises(InputError, match="divides by zero, or indexes beyond"):
        translate(SOURCE, "p.c", Semantics(guarantee=goal))


@pytest.mark.parametrize("goal", ["fixed[3]", "n / 2", "p == 0 && n"])
def test_a_total_property_discards_no_run(goal):
    assert not translate(SOURCE, "p.c", Semantics(guarantee=goal)).program.assumptions
