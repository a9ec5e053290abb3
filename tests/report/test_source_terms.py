"""Reports on library code speak of the program's names, and not of the memory model."""

import re

import pytest

import function
from function.portfolio.schedules import FULL, PORTFOLIOS

MODEL = re.compile(r"\b(object|offset|size|given|count|before)\(|%t|\d{19}|\(layout\)|acyclic ==")
NODE = "struct node { struct node *next; int key; };"
REPORTS = {
    "a string": ("void f(char *text) { while (*text) text++; }", "bytes left in `text`"),
    "a range": ("void f(int *at, int *end) { while (at < end) at++; }", "function: end - at - 1"),
    "members": (
        "struct r { unsigned done, total; };"
        "void f(struct r *r) { while (r->done < r->total) r->done++; }",
        "function: r->total - r->done - 1",
    ),
    "a bound before a size": (
        "struct v { int count, *items; };"
        "int f(struct v *v) { int n = 0;"
        "  for (int i = 0; i < v->count; i++) n += v->items[i]; return n; }",
        "function: v->count - i - 1",
    ),
    "a place in an array": (
        "int a[9]; void f(void) { for (int *p = a; p < a + 9; p++) *p = 0; }",
        "function: a - p + 8",
    ),
    "a ring": (NODE + "void f(struct node *n) { while (n) n = n->next; }", ": n->next == n\n"),
    "a list": (
        NODE + "void *malloc(unsigned long); void f(int k) { struct node *top = 0;"
        "  while (k-- > 0) { struct node *n = malloc(sizeof *n); n->next = top; top = n; }"
        "  while (top) top = top->next; }",
        "function: nodes left from `top`",
    ),
    "a byte": ("void f(char *s) { while (*s) if (*s != '%') s++; }", '  s = "%"\n'),
}


@pytest.mark.parametrize(("text", "expected"), REPORTS.values(), ids=REPORTS)
def test_the_report_speaks_c(text, expected, tmp_path):
    page = tmp_path / "page.html"
    report = function.prove(text, entry="f", count_steps=False, html=page).explanation
    assert expected in report + "\n"
    assert not MODEL.search(report) and not MODEL.search(page.read_text().split("</style>")[1])
    assert "Then the proof" not in report


def test_unknown_blames_the_outer_loop_and_says_what_to_do(monkeypatch):
    monkeypatch.setitem(PORTFOLIOS, "full", FULL[:1])
    text = """int ready(void);
        int main(void) {
            while (!ready())
                for (int i = 0; i < 5; i++) {}
        }"""
    report = function.prove(text).explanation
    assert re.findall(r"line (\d) in main resisted", report) == ["3"]
    assert "only approximated: ready() at line 3" in report
    assert "next step: give ready a body" in report


def test_a_loop_of_the_library_is_not_shown_as_the_users():
    text = """#include <string.h>
        int main(void) { char s[4] = "abc"; for (int n = strlen(s); n > 0; n--) {} }"""
    report = function.prove(text, modular=False).explanation
    assert report.count("ranking function") == report.count("The loop at") == 1
