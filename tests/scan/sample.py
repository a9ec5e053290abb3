"""A small code base, and invented entries about it."""

from pathlib import Path

from function.scan.findings import FUNCTION, LOOP, Report, annotate
from function.scan.records import ENDS, ENDS_IF, HANGS, OPEN, Entry, Failure, Hang, Line, Note
from function.scan.sources import Sources

FILE = "src/a b.c"
TEXT = """\
int skip(const char *s) {
  while (*s != 0) {
    if (*s != '/') s++; /* </style><script>alert(1)</script> \x1b[2J */
  }
  return 0;
}
void count(int n, int step) {
  for (int i = 0; i < n; i++) ;
  while (n > 0) n -= step;
  do n = next(n); while (n);
}
int down(int n) { return n ? down(n - 2) : 0; }
void serve(void) {
  // function-prover: endless, until the power goes
  for (;;) poll();
}
"""


def _hang(function, line, inputs, *round, **fields):
    steps = tuple(Line(FILE, number) for number in round)
    return Hang(function, Line(FILE, line), inputs, steps, f"/* calls {function} */\n", **fields)


_SKIP = _hang("skip", 1, ('s = "/{0}"',), 2, 3)
_SERVE = _hang("serve", 13, (), 15)
_DOWN = _hang("down", 12, ("n = 1",), 12, is_recursion=True)
_PROOF = {"rank": "n - i", "bound": "n", "certificates": ((FILE, '{"proof": 1}'),)}
LOOPS = [
    Entry(FILE, 8, "count", ENDS, "a rank falls", 3, 8, assumptions=("No overflow.",), **_PROOF),
    Entry(FILE, 9, "count", ENDS_IF, "a rank falls", 3, 9, "step > 0"),
    Entry(FILE, 10, "count", OPEN, "next() has no body", 3, 10, cause="unknown callee"),
    Entry(FILE, 2, "skip", HANGS, "a state repeats", 3, 4, hang=_SKIP),
    Entry(FILE, 15, "serve", HANGS, "a state repeats", 3, 15, hang=_SERVE),
]
FUNCTIONS = [
    Entry(FILE, 1, "skip", HANGS, "its loop hangs", 5, 6, hang=_SKIP, inherited=True),
    Entry(FILE, 7, "count", OPEN, "its loop is open", 6, 11, inherited=True),
    Entry(FILE, 12, "down", HANGS, "it calls itself", 5, 12, "n % 2 == 0", hang=_DOWN),
    Entry(FILE, 13, "serve", HANGS, "its loop hangs", 6, 16, hang=_SERVE, inherited=True),
]


def report(baseline=None, loops=LOOPS, functions=FUNCTIONS, text=TEXT):
    """The report and its sources. It writes the file below the working directory."""
    Path(FILE).parent.mkdir(exist_ok=True)
    Path(FILE).write_text(text)
    sources = Sources()
    found = (
        annotate(loops, LOOP, sources, baseline),
        annotate(functions, FUNCTION, sources, baseline),
    )
    failures = [Failure("src/bad.c", 3, "expected ';'"), Failure("/gone.c", None, "cannot be read")]
    return Report(1, *found, failures, [Note("src/c.cpp", "left out: it is not C")]), sources
