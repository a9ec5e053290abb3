"""The sentences of the hypotheses that the front end makes."""

import pytest

from function.driver.hypotheses import hypotheses
from function.driver.translation import translate
from function.options import Semantics
from tests.command import ROOT


def test_a_list_is_named_by_all_its_owners():
    path = ROOT / "tests" / "programs" / "memory" / "acyclic_names_compared_owners.c"
    system = translate(path.read_text(), str(path), Semantics(entry="walk"))
    sentences = [havoc.what for havoc in hypotheses(system).values()]
    assert sentences == ["the list from `s->head` and `t->head` by `next` is acyclic"]


@pytest.mark.parametrize(
    ("members", "body", "links"),
    [
        ("int n, *data;", "while (s->data != &s->n) s->n++;", []),
        ("char bytes[8]; void *data;", "while (s->data != s->bytes) s->bytes[0]++;", []),
        ("struct in { int n; } in, *at;", "while (s->at != &s->in) s->in.n++;", []),
        ("int n, *data; struct s *next;", "while (s->data != &s->n) s = s->next;", ["`next`"]),
        ("int n; void *next;", "while (s && s->next != s) s = s->next;", ["`next`"]),
        ("struct s *next[2];", "while (s) s = s->next[1];", ["`next[1]`"]),
    ],
)
def test_only_a_link_makes_a_list(members, body, links):
    text = f"struct s {{ {members} }};\nvoid f(struct s *s) {{ {body} }}\n"
    system = translate(text, "f.c", Semantics(entry="f"))
    sentences = [havoc.what for havoc in hypotheses(system).values()]
    assert [s.split(" by ")[1].removesuffix(" is acyclic") for s in sentences] == links
