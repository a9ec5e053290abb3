"""The driver for an entry function, built by its own command and run under the sanitizers."""

import re
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

import function

pytestmark = pytest.mark.skipif(shutil.which("gcc") is None, reason="needs gcc")

FUNCTIONS = Path(__file__).parent.parent / "programs" / "functions"
REFUTED = [
    (path, found[1] or "main")
    for path in sorted(FUNCTIONS.glob("*.c"))
    if (found := re.search(r"expect: FALSE(?: --entry (\w+))?\n", path.read_text()))
]
# Once a tenth of a second of CPU time is used, SIGVTALRM ends the process.
TIMER = """
#include <sys/time.h>
__attribute__((constructor)) static void limit(void) {
    struct itimerval soon = {{0, 0}, {0, 100000}};
    setitimer(ITIMER_VIRTUAL, &soon, 0);
}
"""
HANGING = {  # each with what the report says of the inputs
    "members": (
        """typedef struct { const int id; unsigned mode : 3, on : 1; short cells[4]; } item;
        static int limit; int level; static struct { long step; } settings;
        void set(int n) { settings.step = limit = n; }
        static void f(item copy, item *p) {
            while (copy.id == 4 && p->mode == 5 && p->on && p->cells[2] == -7 && limit == 3
                   && level < 0 && settings.step == 9) {} }
        int main(void) { return 0; }""",
        ["p->mode = 5", "p->cells[2] = -7", "limit = 3", "level = -1", "settings.step = 9"],
    ),
    "two pointers into one object": (
        "void f(int *at, int *end) { while (end - at == 3 && at[-1] == 6 && at[2]) {} }",
        ["end = at + 3", "at[-1] = 6"],
    ),
    "a ring of two": (
        """struct node { struct node *next; int key; };
        void f(struct node *n) { while (n->key != n->next->key) n = n->next; }""",
        ["n->next = next", "next->next = n"],
    ),
    "code without a body": (
        """struct ops { int (*poll)(void *); int busy; }; struct pair { long a[4]; };
        struct pair fetch(void); void elsewhere(void); extern int verbose, unused;
        inline int twice(int n) { return 2 * n; }
        int other(void) { elsewhere(); return unused; }
        void f(struct ops *o, void (*done)(void), int n) {
            while (twice(n) == 6) { fetch(); done(); verbose++; } }""",
        ["n = 3"],
    ),
    "a callback in a struct": (
        """struct ops { int (*poll)(int); };
        void f(struct ops *o, int n) { while (n == 2) o->poll(n); }""",
        ["o->poll = a function that returns 0"],
    ),
    "large inputs": (
        """int __VERIFIER_nondet_int(void);
        void f(const unsigned *a, unsigned long n) {
            if (n > 300 && n < 1ul << 30)
                while (a[n - 1] == 5 && __VERIFIER_nondet_int() == 8) {} }""",
        ["n = 301"],
    ),
    "arguments": (
        """int main(int argc, char **argv) {
            if (argc > 1 && argv[1][0] == '-') while (argv[1][1] == '"') {} }""",
        ["argc = 2", r'"-\""'],
    ),
    "a stream": (
        """#include <stdio.h>
        void f(FILE *in) { if (fgetc(in) == '#') while (fgetc(in) != '\\n') {} }""",
        ['the input is "#"'],
    ),
    "a byte that is put back": (
        """#include <stdio.h>
        void f(FILE *in) { int c; while ((c = getc(in)) == '+') ungetc(c, in); }""",
        ['the input is "+"'],
    ),
    "blocks": (
        """#include <unistd.h>
        void f(int fd) { char c;
            if (read(fd, &c, 1) == 1 && c == 'x') while (read(fd, &c, 1) < 1) {} }""",
        ['the input is "x"'],
    ),
    "numbers for a plain main": (
        """#include <stdio.h>
        int main(void) { int n; if (scanf("%d", &n) == 1) while (n == 12) {} }""",
        ['the input is "12"'],
    ),
}


@pytest.fixture(scope="module")
def timer(tmp_path_factory):
    built = tmp_path_factory.mktemp("timer") / "timer.o"
    subprocess.run(["gcc", "-c", "-xc", "-", "-o", built], input=TIMER, text=True, check=True)
    return built


def replayed(program, folder, timer, **options):
    """The report, once the driver has been seen to hang or to overflow the stack."""
    driver = folder / "driver.c"
    result = function.prove(program, harness=driver, **options)
    assert result.verdict == "false", result.explanation
    command = re.search(r"gcc .*(?= && \./a\.out)", driver.read_text())[0]
    command = command.replace("PROGRAM.c THIS-FILE.c", shlex.join([str(program), "driver.c"]))
    subprocess.run(["bash", "-c", f'{command} "$0"', timer], cwd=folder, check=True)
    run = subprocess.run([folder / "a.out"], capture_output=True, text=True, timeout=60)
    if "a run calls" in result.reason and run.stderr:
        assert "stack-overflow" in run.stderr
    else:
        assert (run.returncode, run.stderr) == (-signal.SIGVTALRM, "")
    return result.explanation


@pytest.mark.parametrize(("path", "entry"), REFUTED, ids=[path.stem for path, _ in REFUTED])
def test_each_refuted_function_hangs(path, entry, tmp_path, timer):
    replayed(path, tmp_path, timer, entry=entry)


@pytest.mark.parametrize(("text", "inputs"), HANGING.values(), ids=HANGING)
def test_the_inputs_are_small_and_hang_it(text, inputs, tmp_path, timer):
    program = tmp_path / "program.c"
    program.write_text(text + "\n")
    report = replayed(program, tmp_path, timer, entry="f" if " f(" in text else "main")
    assert all(line in report for line in inputs), report


def test_paths_and_flags_stay_text(tmp_path, timer):
    folder = tmp_path / 'it\'s "odd" $(false) ??' / "*"
    folder.mkdir(parents=True)
    (folder / "limit.h").write_text("enum { LIMIT = 7 };\n")
    program = folder / "new\nline.c"
    program.write_text(
        "#include <limit.h>\nvoid f(int n) { while (n == LIMIT + MORE) {} }\n"
        "int main(void) { return 0; }\n"
    )
    options = {"include_dirs": [str(folder)], "defines": ["MORE=2 /* ; */"], "std": "c89"}
    assert "n = 9" in replayed(program, tmp_path, timer, entry="f", **options)


def test_text_without_a_file_is_part_of_its_driver(tmp_path, timer):
    replayed("void f(char *s) { while (*s == 'q') {} }\n", tmp_path, timer, entry="f")
