"""Tasks are matched across folders and renamings, and never by a guess."""

import pytest

from function.bench.compare.entries import Entry, runs_of
from function.bench.compare.matching import match


def pairs(ours, theirs):
    """Names may end in `=true` or `=false`, the verdict that their table expects."""
    runs = []
    for names in (ours, theirs):
        parts = (name.partition("=") for name in names.split())
        entries = [Entry("t", name, "true", 1, 1, label or None) for name, _, label in parts]
        runs += runs_of(entries, "file")
    found = (task.entries.values() for task in match(runs) if len(task.entries) == 2)
    return {tuple(entry.task for entry in entries) for entries in found}


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("c-integer/S/a.yml", "job/C_Integer/S/a.c"),
        ("x/a_true-termination.c.yml", "x/a_true-termination.c.i"),
        ("x/a.yml", "C:\\tasks\\x\\a.c"),
        ("x/a.yml", "a.c"),
        ("crafted/a.yml", "Category/a_false-unreach-call_true-termination.c"),
        ("x/a.cil.yml", "x/a_true-termination.cil.c"),
        ("x/a-2.yml=true", "x/a_true-termination.c"),
    ],
)
def test_one_task_under_two_names(ours, theirs):
    assert pairs(ours, theirs) == {(ours.partition("=")[0], theirs)}


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("x/a_true-termination.yml", "x/a_false-termination.c"),
        ("x/a.yml y/a.yml", "z/a.c"),
        ("x/a.yml", "x/a_true-termination.c x/a_false-termination.c"),
        ("x/a-1.yml=true x/a-2.yml=true", "x/a_true-termination.c"),
        ("x/a-1.yml=true", "x/a.c=true"),
        ("x/a-1.yml=true", "x/a_false-termination.c"),
        ("x/a.yml", "x/b.c y/a.c"),
        ("x/Ex2.01.yml", "x/Ex2.02.c"),
    ],
)
def test_what_is_in_doubt_stays_unmatched(ours, theirs):
    assert pairs(ours, theirs) == set()


def test_the_closest_name_wins():
    assert pairs("x/w.yml x/w_false-termination.yml", "x/w_false-termination.c x/w.c") == {
        ("x/w.yml", "x/w.c"),
        ("x/w_false-termination.yml", "x/w_false-termination.c"),
    }
    assert pairs("c-general/T/a.yml c-integer/T/a.yml", "C_Integer/T/a.c C/T/a.c") == {
        ("c-integer/T/a.yml", "C_Integer/T/a.c"),
        ("c-general/T/a.yml", "C/T/a.c"),
    }


def test_numbered_twins_are_told_apart_by_their_verdicts():
    assert pairs("a-1.yml=false a-2.yml=true", "a_true-termination.c a_false-termination.c") == {
        ("a-1.yml", "a_false-termination.c"),
        ("a-2.yml", "a_true-termination.c"),
    }
