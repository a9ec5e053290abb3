"""The condition under which a scan says that a loop is left."""

import json

import pytest

from function.cli.main import main

CONDITIONS = {
    "void f(int n, int k) { while (n > 0) n -= k; }": "k >= 1",
    "void f(int n) { for (int i = 0; i <= n; i++) {} }": "n <= 2147483646",
    "void f(unsigned n) { for (unsigned char i = 0; i < n; i++) {} }": "n <= 255",
    "void f(unsigned n) { while (n != 0) n -= 4; }": "n % 4 == 0",
    "void f(int x) { while (x) x >>= 1; }": "x >= 0",
    "void f(unsigned x, unsigned base) { while (x) x /= base; }": "base >= 2",
    "void f(int n, int on) { while (n > 0) if (on) n--; }": "on != 0",
    "struct s { int k; }; void f(struct s *p, int n) { while (n > 0) n -= p->k; }": "p->k >= 1",
    "void f(char *a, char *z) { for (int i = 0; i < z - a; i += 2) {} }": "(z - a) <= 2147483646",
    "void f(int *a, int *z) { for (short i = 0; i < z - a; i++) {} }": "(z - a) <= 32767",
    "void f(int n, int k) { for (int j = 0; j < 9; j++) n--;\n while (n > 0) n -= k; }": "k >= 1",
    "void f(int *p, int n) { while (n > 0) n -= *(char *)p; }": "*(char *)p >= 1",
    "int k; static int get(void) { return k; }\n"
    "void f(int k, int n) { while (n > 0) n -= get(); }": None,  # `k` would be the parameter
    "void f(int n) { while (n > 0) {} }": None,  # no condition lets it go round and end
}
ENDING = [
    "unsigned limit(void); void f(void) { for (int i = 0; i < limit(); i++) {} }",
    """int fails(unsigned); void f(unsigned at, unsigned low, unsigned high) {
      while (fails(at)) {
        unsigned last = at;
        high = at = low + (high - low) / 2;
        if (at == last) break;
      }
    }""",
    """unsigned f(const unsigned short *ends, unsigned count, unsigned code) {
      for (;;) {
        unsigned found = count;
        for (unsigned i = count; i-- > 0;) if (ends[i] >= code) found = i;
        if (found == count) return code;
        code = ends[found] + 1;
      }
    }""",
]


def loops_of(text, write, capsys):
    options = ["--json", "--jobs=1", "--no-cache", "--timeout=30", "--signed-overflow=wrap"]
    main(["scan", write("f.c", text + "\n"), *options])
    return json.loads(capsys.readouterr().out)["loops"]


@pytest.mark.parametrize(("text", "condition"), CONDITIONS.items())
def test_the_condition(text, condition, write, capsys):
    loop = loops_of(text, write, capsys)[-1]
    assert loop["status"] in ("hangs", "ends-if")
    assert loop["condition"] == condition


@pytest.mark.parametrize("text", ENDING)
def test_it_needs_none(text, write, capsys):
    assert {loop["status"] for loop in loops_of(text, write, capsys)} == {"ends"}
