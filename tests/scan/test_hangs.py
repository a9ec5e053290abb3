"""Each hang that a scan reports is built by its driver's own command, and watched."""

import json
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from function.cli.main import main
from tests.report.test_drivers import timer  # noqa: F401

pytestmark = pytest.mark.skipif(shutil.which("gcc") is None, reason="needs gcc")

# The files of each case. The loop or the function in question is on the line with `// here`.
HANGING = {
    "words from bytes": [
        """unsigned next(const unsigned char *table, unsigned code) {
          unsigned count = table[0] << 8 | table[1];
          for (;;) { // here
            unsigned i = 0;
            while (i < count && (table[4 + 2 * i] << 8 | table[5 + 2 * i]) < code) i++;
            if ((table[2] << 8 | table[3]) != 0xbeef) return i;
            code = i + 1;
          }
        }"""
    ],
    "behind other loops": [
        """int parse(const char *s) {
          int sum = 0;
          for (int i = 0; i < 100; i++) sum += i;
          while (*s == ' ') s++;
          if (s[0] != 'G' || s[1] != 'O') return 0;
          for (s += 2; *s == '0'; s++) sum++;
          while (*s) { if (*s != '#' || sum != 4951) s++; } // here
          return sum;
        }"""
    ],
    "a callback in a struct": [
        """struct port { int (*put)(void *, const char *, int); void (*trace)(void); void *user; };
        void send(struct port *p, const char *data, int n) {
          if (p->trace) return;
          while (n > 0) { // here
            int done = p->put(p->user, data, n);
            if (done < 0) return;
            data += done, n -= done;
          }
        }"""
    ],
    "a callback as an argument": [
        "void await(int (*ready)(void)) {\n while (!ready()) {} // here\n}"
    ],
    "a narrow counter": [
        "void wait(int n) {\n for (unsigned char i = 0; i < n; i++) {} // here\n}"
    ],
    "unknown code after the loop": [
        """void keep(char **);
        void skip(char **at) {
          while (**at) { if (**at != ';') ++*at; } // here
          keep(at);
        }"""
    ],
    "a header before the pointer": [
        """void trim(const unsigned char *s) {
          int size = s[-1] & 3, length = s[-2 - size];
          while (length > 0) length -= size; // here
        }"""
    ],
    "three files": [
        """int width(int); void absent(void);
        static int table[2] = {1, 1};
        void walk(const char *s) {
          while (*s) s += table[0] * width(*s); // here
          absent();
        }""",
        """int is_mark(int); void missing(void);
        static int table[2] = {1, 0};
        int width(int c) { return table[is_mark(c)]; }
        void other(void) { missing(); }""",
        "int is_mark(int c) { return c == '^'; }\nint main(void) { return 0; }",
    ],
    "a static function from its caller": [
        """static void pad(int n, int step) {
          while (n > 0) n -= step; // here
        }
        void align(int n) { pad(n, n % 8); }"""
    ],
    "main without parameters": [
        "int step(void);\nint main(void) { int n = 3;\n while (n) n -= step(); // here\n}",
        "int stride = 0; int step(void) { return stride; }",
    ],
    "main with arguments": [
        """int main(int argc, char **argv) {
          for (int i = 1; i < argc;) if (argv[i][0] == '-') i++; // here
        }"""
    ],
    "main at the end of its input": [
        "#include <stdio.h>\nint main(void) {\n while (getchar() != '\\n') {} // here\n}"
    ],
    "a global of another file": [
        "int get(void);\nvoid run(int n) {\n while (n > 0) n -= get(); // here\n}",
        "int stride = 1; int get(void) { return stride > 0; }",
    ],
    "beside a hidden function that no linked file defines": [
        '__attribute__((visibility("internal"))) int get(void), absent(void);\n'
        "int other(void) { return absent(); }\n"
        "void run(int n) {\n while (n > 0) n -= get(); // here\n}",
        '__attribute__((__visibility__("hidden"))) int lost(void);\n'
        "int get(void) { return 0; } int another(void) { return lost(); }",
    ],
    "beside a hidden function that the only file lacks": [
        '__attribute__((visibility("hidden"))) int absent(void);\n'
        "int other(void) { return absent(); }\n"
        "void run(int n) {\n while (n > 0) n %= 2; // here\n}"
    ],
    "a field between function pointers": [
        """struct job { void (*first)(void); int state; void (*last)(void); };
        void run(struct job *j, int i) {
          int state = j->state;
          void (**step)(void) = i ? &j->first : &j->last;
          if (*step && j->first) while (state == 2) {} // here
        }"""
    ],
    "recursion": [
        """int size(const unsigned char *parts, int i) { // here
          return parts[i] ? 1 + size(parts, parts[i] - 1) : 0;
        }"""
    ],
    "recursion through two files": [
        "int odd(int);\nint even(int n) { return n == 0 || odd(n / 2 + 1); } // here",
        "int even(int);\nint odd(int n) { return n != 0 && even(n); }",
    ],
}
INNOCENT = {
    "the outer loop hangs": [
        "void f(int n) { for (;;)\n for (int i = 0; i * i < n && i < 500; i++) {} // here\n}"
    ],
    "only on a ring": [
        "struct n { struct n *next; };\nvoid f(struct n *p) {\n while (p) p = p->next; // here\n}"
    ],
    "only by overflow": ["void f(int n) {\n for (int i = 0; i <= n; i++) {} // here\n}"],
    "a function without a body": [
        "int ready(void);\nvoid f(void) {\n while (!ready()) {} // here\n}"
    ],
    "a callback that the file sets": [
        """static int yes(void) { return 1; }
        struct job { int (*ready)(void); };
        void f(struct job *j) { j->ready = yes;
          while (!j->ready()) {} // here
        }"""
    ],
    "no caller passes it": [
        "static void pad(int n, int k) {\n while (n > 0) n -= k; // here\n}\n"
        "void f(int n) { pad(n, n * n % 7 + 7); }"
    ],
    "a constructor sets the step": [
        "static unsigned step;\nvoid set(void) { step = 1; }\n"
        "void f(void) {\n for (unsigned i = 0; i < 9; i += step) {} // here\n}",
        "void set(void);\n__attribute__((constructor)) static void start(void) { set(); }",
    ],
    "bits that overlap": [
        "void f(unsigned char a) {\n while (((a << 4) | a) > 4095) {} // here\n}"
    ],
}


def scanned(files, write):
    names = [write(f"src/f{number}.c", text + "\n") for number, text in enumerate(files)]
    line = files[0][: files[0].index("// here")].count("\n") + 1
    main(["scan", *names, "--jobs=1", "--no-cache", "--timeout=30", "--out=the out"])
    results = json.loads(Path("the out/results.json").read_text())
    entries = (*results["loops"], *results["functions"])
    return next(e for e in entries if (e["file"], e["line"]) == (names[0], line))


@pytest.mark.parametrize("files", HANGING.values(), ids=HANGING)
def test_the_driver_hangs(files, write, timer):  # noqa: F811
    entry = scanned(files, write)
    assert entry["status"] == "hangs", entry["reason"]
    text = Path("the out", entry["driver"]).read_text()
    command = re.search(r"gcc .*(?= && \./a\.out)", text)[0]
    subprocess.run(["bash", "-c", f'{command} "$0"', timer], check=True)
    run = subprocess.run(["./a.out"], capture_output=True, text=True, timeout=60)
    if entry["hang"]["recursion"] and run.stderr:
        assert "stack-overflow" in run.stderr
    else:
        assert (run.returncode, run.stderr) == (-signal.SIGVTALRM, "")


@pytest.mark.parametrize("files", INNOCENT.values(), ids=INNOCENT)
def test_it_is_no_hang(files, write):
    entry = scanned(files, write)
    assert entry["status"] != "hangs"
    assert not re.search("internal error|time limit", entry["reason"])
