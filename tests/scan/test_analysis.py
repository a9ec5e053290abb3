"""Each sample gets the statuses that its comments expect."""

from pathlib import Path

import pytest

from function.options import Semantics
from function.portfolio.supervisor import allow_deep_recursion
from function.scan.analysis import modules
from function.scan.analysis.codebase import CodeBase
from function.scan.records import Unit
from function.solver.budget import Deadline
from tests.scan.analysis_samples import SAMPLES, expectations, files_of, meets


def scanned(paths, only=None):
    """With the default budgets of work, and so much time that a busy machine changes nothing."""
    allow_deep_recursion()
    base = CodeBase([modules.read(Unit(str(path), Semantics())) for path in paths], 10, only)
    findings = {}
    while jobs := base.jobs(findings):
        findings |= {job: base.search(job, Deadline.after(300)) for job in jobs}
    return base.conclude(findings)


def place(entry):
    return Path(entry.file).resolve(), entry.line


@pytest.mark.parametrize("sample", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_statuses(sample):
    found = scanned(path for path in files_of(sample) if path.suffix == ".c")
    loops, functions = expectations(sample)
    assert sorted(map(place, found[0])) == sorted(loops)
    assert functions.keys() <= set(map(place, found[1]))
    wrong = [
        f"{e.file}:{e.line}: {e.status} ({e.condition or e.cause}), not {wanted[place(e)]}"
        for entries, wanted in zip(found, (loops, functions), strict=True)
        for e in entries
        if place(e) in wanted and not meets(e, wanted[place(e)])
    ]
    assert not wrong, "\n".join(wrong)


def test_a_chosen_function_is_callable_with_any_arguments():
    [loop], [function] = scanned([SAMPLES / "callers.c"], only="stride")
    assert (loop.status, function.status) == ("hangs", "hangs")


def test_a_proof_lists_what_it_assumes(write):
    text = """struct box { unsigned size; char *data; };
void log_it(void);
void f(struct box *b) { for (unsigned i = 0; i < b->size; i++) b->data[i] = 0; }
void g(int n) { for (int i = 0; i <= n; i++) log_it(); }
void h(unsigned n) { while (n) n--; }
int puts(const char *);
void k(void) { puts(""); }
"""
    loops, functions = scanned([write("a.c", text)])
    separate, counted, plain = (" ".join(loop.assumptions) for loop in loops)
    assert [loop.status for loop in loops] == ["ends"] * 3
    assert "Memory is separate" in separate and "`b->size`" in separate
    assert "No signed integer overflows." in counted and "log_it" in counted
    assert not plain
    assert functions[-1].assumptions == ("Each function without a body returns.",)


def test_a_chosen_function_rests_on_the_loops_of_its_callees(write):
    text = """void send(int);
static void burst(unsigned n) { while (n--) send(0); }
void nested(unsigned depth) { burst(depth); if (depth) nested(depth - 1); }
"""
    loops, [function] = scanned([write("a.c", text)], only="nested")
    assert (loops, function.status) == ([], "ends")


def test_the_callers_of_a_chosen_function_prove_nothing_of_its_callees(write):
    text = """static void lower(unsigned n, unsigned k) { while (n > 0 && n < 100) n -= k; }
static void chosen(unsigned n, unsigned k) { lower(n, k); }
void caller(void) { chosen(10, 1); }
"""
    _, [function] = scanned([write("a.c", text)], only="chosen")
    assert function.status in ("hangs", "open") and function.cause != "time limit"
