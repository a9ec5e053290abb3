"""The sentences of the hypotheses that the front end makes."""

from function.driver.hypotheses import hypotheses
from function.driver.translation import translate
from function.options import Semantics
from tests.command import ROOT


def test_a_list_is_named_by_all_its_owners():
    path = ROOT / "tests" / "programs" / "memory" / "acyclic_names_compared_owners.c"
    system = translate(path.read_text(), str(path), Semantics(entry="walk"))
    sentences = [havoc.what for havoc in hypotheses(system).values()]
    assert sentences == ["the list from `s->head` and `t->head` by `next` is acyclic"]
