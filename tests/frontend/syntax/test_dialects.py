"""C as it comes: each program computes a value, which the interpreter must get right."""

import shutil
import subprocess
from pathlib import Path

import pytest

from function.errors import InputError, UnsupportedError
from function.frontend.load import load_program
from function.frontend.syntax import expand
from function.frontend.syntax.parse import parse
from function.ir.interpreter import Machine
from function.ir.program import Event, Havoc, Mark
from function.options import Semantics

needs_gcc = pytest.mark.skipif(shutil.which("gcc") is None, reason="needs gcc")
HEADERS = Path(expand.__file__).with_name("include")


def run(text, path="p.c", **settings):
    """The events of a run in which every input is 0, and the last value of `result`."""
    program = load_program(text, str(path), Semantics(**settings))
    machine = Machine(program, lambda havoc, site: machine.state[havoc.target])
    events = list(machine.run())
    values = [v for name, v in machine.state.items() if program.symbols[name].text == "result"]
    return events, values[-1] if values else None


def main(expression):
    return f"\nint main(void) {{ long long result = {expression}; return result == 0; }}\n"


DIALECTS = {
    "K&R": ("add(a, b) unsigned char b; { return a + b; }", "add(1, 258)", 3),
    "implicit int": (
        "static seven = 7; twice(n) { register m = n; return 2 * m; }",
        "twice(seven)",
        14,
    ),
    "statement expression": ("", "({ int a = 2; a += 3; a * a; })", 25),
    "omitted operand": ("", "(0 ?: 4) + (5 ?: 6)", 9),
    "typeof": ("unsigned char c; __typeof__(c) d = 257;", "d", 1),
    "auto type": ("int f(void) { __auto_type u = 0u; return u - 1 > 0; }", "f()", 1),
    "case range": ("int f(int n) { switch (n) { case 1 ... 5: return 8; } return 0; }", "f(3)", 8),
    "designators": (
        "int a[6] = {[1 ... 3] = 7}; struct { int x, y; } s = {y: 2};",
        "a[3] + s.y",
        9,
    ),
    "keywords": (
        "__extension__ static __inline__ __signed__ f(__const int n) { return n; }",
        "f(4)",
        4,
    ),
    "attributes": (
        "__attribute__((unused, __noinline__)) int f(int n __attribute__((unused))) { return 6; }",
        "f(0)",
        6,
    ),
    "definition for inlining": (
        "extern inline __attribute__((gnu_inline)) int f(void) { return 1; }\n"
        "int f(void) { return 2; }",
        "f()",
        2,
    ),
    "C23 attributes": ("[[nodiscard, gnu::cold]] int f(void) { return 2; }", "f()", 2),
    "mode": ("typedef unsigned byte __attribute__((__mode__(__QI__)));", "(byte)300", 44),
    "packed": ("struct __attribute__((packed)) s { char c; int i; };", "sizeof(struct s)", 5),
    "pragma pack": (
        "#pragma pack(push, 2)\nstruct s { char c; int i; };\n#pragma pack(pop)\n"
        "struct t { char c; int i; };",
        "10 * sizeof(struct s) + sizeof(struct t)",
        68,
    ),
    "adjacent literals": (
        r'char s[] = "\1" "2" "\x3" "" "a" "\\1" "1";',
        "sizeof s * 1000 + s[0] + s[1] + s[2] + s[3]",
        8000 + 1 + ord("2") + 3 + ord("a"),
    ),
    "mixed prefixes": ("", r'sizeof("\1" L"2" "é") + ("\x100" L"1")[0]', 16 + 256),
    "raw string": ('char s[] = R"x(a"\n\\n)")x";', "sizeof s", 8),
    "universal character name": ("int caf\\u00e9 = 3;", "café", 3),
    "old GNU forms": (
        "struct { const : 2; int b } s = {3}; int a[] = {[2] 5};",
        "s.b + a[2] + sizeof(const)",
        12,
    ),
    "parameter that hides a type": ("typedef int t; int f(int t, int a[t]); t u = 2;", "u", 2),
    "digraphs": ("int a<:2:> = <% 3, 4 %>;", "a<:1:>", 4),
    "label at the end": ("int f(void) { { goto out; out: } return 0b101; }", "f()", 5),
    "barrier": ('int f(void) { __asm__ __volatile__("" ::: "memory"); return 1; }', "f()", 1),
    "hidden type name": ("typedef int t; int f(void) { int t = 3; return t * t; }", "f()", 9),
    "glibc": (
        '# 1 "p.c"\n# 1 "/usr/include/stdio.h" 1 3 4\ntypedef __builtin_va_list __gnuc_va_list;\n'
        "__extension__ typedef unsigned long long int __u_quad_t;\n"
        'extern int fscanf (void *__restrict __s, const char *__restrict __f, ...) __asm__ (""'
        ' "__isoc99_fscanf") __attribute__ ((__nothrow__ , __leaf__));\n'
        'extern _Float128 strtof128 (const char *__restrict __nptr);\n# 2 "p.c" 2',
        "sizeof(__u_quad_t)",
        8,
    ),
    "CIL": (
        '#line 4 "orig.c"\n#pragma merger(0,"orig.i","")\nint f(void)\n{ int i ; int __retres2 ;\n'
        "  {\n#line 7\n  i = 0;\n  {\n  while (1) {\n    while_0_continue: /* CIL Label */ ;\n"
        "    if (i < 3) {\n\n    } else {\n      goto while_0_break;\n    }\n    i = i + 1;\n  }\n"
        "  while_0_break: /* CIL Label */ ;\n  }\n  __retres2 = i;\n  return (__retres2);\n}\n}",
        "f()",
        3,
    ),
}


@pytest.mark.parametrize("name", DIALECTS)
def test_dialect(name):
    declarations, expression, value = DIALECTS[name]
    assert run(declarations + main(expression))[1] == value


MACROS = {
    "function-like": ("#define SQUARE(x) ((x) * (x))", "SQUARE(1 + 2)", 9),
    "no token is glued": ("#define ONE -1\n#define NEG(x) -x", "-ONE + NEG(-2)", 3),
    "paste and variadic": (
        "#define CAT(...) GLUE(__VA_ARGS__)\n#define GLUE(a, b) a ## b\nint ab = 4;",
        "CAT(a, b)",
        4,
    ),
    "conditional": ("#if defined X || __GNUC__ < 3\n#error no\n#else\n#define X 5\n#endif", "X", 5),
    "spliced": ("int lo\\\nng_name = 6;", "long_name", 6),
    "line": ("\n\n", "__LINE__", 4),
    "numbers": ("#define N 0x1fUL\nint f(int n, ...) { return n >>= 1; }", "f(N)", 15),
    "pragma": ("#define N 1\n#pragma pack(1)\nstruct s { char c; int i; };", "sizeof(struct s)", 5),
}


@pytest.mark.parametrize("name", MACROS)
def test_macro(preprocessor, name):
    declarations, expression, value = MACROS[name]
    assert run(declarations + main(expression))[1] == value


@pytest.mark.parametrize(("model", "bits"), [("ILP32", 32), ("LP64", 64)])
def test_headers_follow_the_data_model(preprocessor, model, bits):
    names = sorted(str(path.relative_to(HEADERS)) for path in HEADERS.rglob("*.h"))
    includes = "".join(f"#include <{name}>\n" for name in names)
    facts = f"LONG_MAX >> {bits - 2} == 1 && SIZE_MAX >> {bits - 1} == 1 && sizeof(int64_t) == 8"
    assert run(includes + main(f"({facts}) * 8 * sizeof(size_t)"), data_model=model)[1] == bits


@needs_gcc
def test_gcc_accepts_the_headers():
    text = "".join(f"#include <{path.relative_to(HEADERS)}>\n" for path in HEADERS.rglob("*.h"))
    command = ["gcc", "-xc", "-fsyntax-only", "-nostdinc", f"-I{HEADERS}", "-Werror", "-"]
    done = subprocess.run(command, input=text, text=True, capture_output=True)
    assert done.returncode == 0, done.stderr


def test_own_headers_and_definitions(preprocessor, tmp_path):
    folder = tmp_path / "héad ers"
    folder.mkdir()
    (folder / "far.h").write_text("#pragma once\nint far = 100 * A;\n")
    (tmp_path / "near.h").write_bytes(b"\xef\xbb\xbf#include <far.h>\r\n#define NEAR F(2)\r\n")
    text = '#include "near.h"\n#include <far.h>' + main("far + NEAR")
    settings = {"include_dirs": (str(folder),), "defines": ("A", "F(x)=10*x")}
    assert run(text, tmp_path / "p.c", **settings)[1] == 120


def test_positions_are_those_of_the_saved_file(preprocessor):
    text = (
        '#include <stdlib.h>\n#line 500 "other.c"\n#define LIMIT (1 + 1)\n'
        "#define AWAIT while (0)\nint main(void) { /* a\n"
        "é */  int i = LIMIT  +  __VERIFIER_nondet_int( );\tfor (; i < LIMIT; i++);\n"
        "   AWAIT; }"
    )
    events, _ = run(text)
    assert next(e.position for e in events if isinstance(e, Havoc)) == (6, 48, ("other.c", 503))
    loops = [e.position for e in events if isinstance(e, Mark) and e.event is Event.LOOP]
    assert loops == [(6, 51, ("other.c", 503)), (7, 4, ("other.c", 504))]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ('\n#include "gone.h"' + main(1), 2, "cannot find the included file 'gone.h'"),
        ("#include <gone.h>" + main(1), 1, "cannot find the included file"),
        ("\n\n#error not here" + main(1), 3, "not here"),
        ("\n__auto_type a;" + main(1), 2, "needs an initialiser"),
        ("\n#frobnicate" + main(1), 2, "#frobnicate"),
        ("\n#if 1" + main(1), 2, "nterminated"),
    ],
)
def test_errors_name_line_and_cause(preprocessor, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        run(text)
    assert (caught.value.file, caught.value.line) == ("p.c", line)


@pytest.mark.parametrize(
    ("text", "construct"),
    [
        ('int main(void) {\n asm("jmp ."); }', "inline assembly"),
        ("int main(int n) {\n int f(void) { return n; } }", "nested function"),
        ("int main(void) {\n return 2i; }", "the constant 2i"),
        ("int main(void) {}\n_Decimal64 d;", "decimal floating point"),
        ("int main(void) {}\n#pragma weak f", "#pragma weak"),
        ("int main(void) {}\nint a __attribute__((asm));", "attribute asm"),
        ("int main(void) {}\n#pragma redefine_extname a b", "#pragma"),
    ],
)
def test_what_changes_behaviour_is_not_dropped(text, construct):
    with pytest.raises(UnsupportedError, match=construct) as caught:
        run(text)
    assert caught.value.line == 2


@needs_gcc
@pytest.mark.parametrize("flags", [[], ["-O2", "-D_GNU_SOURCE"]])
def test_a_file_preprocessed_with_the_headers_of_the_host(flags):
    names = ("assert", "ctype", "math", "pthread", "signal", "stdio", "stdlib", "string", "unistd")
    text = "".join(f"#include <{name}.h>\n" for name in names) + main(
        "abs(-EXIT_FAILURE) + EOF * 3"
    )
    expanded = subprocess.check_output(["gcc", "-E", "-xc", *flags, "-"], input=text, text=True)
    assert run(expanded)[1] == -2


def test_a_header_that_includes_itself_is_refused(preprocessor, tmp_path):
    (tmp_path / "self.h").write_text('int a;\n#include "self.h"\n')
    with pytest.raises(InputError) as caught:
        run('\n#include "self.h"' + main(1), tmp_path / "p.c")
    assert caught.value.line == 2


def test_the_tree_keeps_the_parts_of_assembly_and_of_label_values():
    text = """void f(int a, int b) { __label__ x, y; goto *(&&x);
        asm volatile goto("add %1," "%0" : [sum] "+r"(a)
            : "i"(1), "m"(b) : "cc" : x, y); x: y:; }"""
    local, jump, assembly, _ = parse(text, "p.c", Semantics()).ext[0].body.block_items
    assert (local.labels, jump.target.label, list(jump)) == (("x", "y"), "x", [jump.target])
    assert (assembly.template, assembly.volatile, assembly.goto) == ("add %1,%0", True, True)
    operands = (*assembly.outputs, *assembly.inputs)
    assert [operand[:2] for operand in operands] == [("sum", "+r"), (None, "i"), (None, "m")]
    assert [getattr(child, "name", None) for child in assembly] == ["a", None, "b"]
    assert (assembly.clobbers, assembly.labels) == (("cc",), ("x", "y"))


@needs_gcc
@pytest.mark.parametrize("model", ["ILP32", "LP64"])
def test_what_gcc_accepts_is_not_bad_input(model):
    text = "#include <stdio.h>\nvoid f(int n; int a[n], int n);"
    with pytest.raises(UnsupportedError, match="line 2: C that gcc accepts"):
        run(text + main(1), data_model=model)
    with pytest.raises(InputError, match="syntax error"):
        run(text.replace("n;", "n;;") + main(1), data_model=model)
