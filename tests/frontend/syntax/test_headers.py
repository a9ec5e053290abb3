"""The system's headers and our own: which are used, what is skipped, and where code comes from."""

import random
import re
import subprocess
from pathlib import Path

import pytest
from pycparser import c_ast

import function
from function.errors import InputError, UnsupportedError
from function.frontend.syntax import expand, lacking, macros, pruning
from function.frontend.syntax.nodes import closing_parenthesis, in_system_header, position_of
from function.frontend.syntax.parse import parse
from function.options import Semantics
from tests.frontend.syntax.test_dialects import HEADERS, main, needs_gcc, run

C17 = """assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal
    stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads
    time uchar wchar wctype""".split()  # noqa: SIM905
ALL_OF_C17 = "".join(f"#include <{name}.h>\n" for name in C17)
needs_system = pytest.mark.skipif(
    expand.expand("", "p.c", Semantics()).own_headers, reason="needs the system's headers"
)


def gcc(text, *flags):
    return subprocess.check_output(["gcc", "-xc", *flags, "-"], input=text, text=True)


def walk(node):
    yield node
    for child in node:
        yield from walk(child)


def test_all_of_c17_can_be_included(preprocessor):
    assert run(ALL_OF_C17 + main("sizeof(PRIdPTR) + INT_FAST8_MAX + LC_ALL"))[1] == 3 + 127 + 6


@needs_system
def test_our_macros_have_the_values_of_the_system(tmp_path):
    text = "".join(f"#include <{path.relative_to(HEADERS)}>\n" for path in HEADERS.rglob("*.h"))
    ours = ["-nostdinc", "-undef", f"-I{HEADERS}"]
    ours += [f"-D{macro}" for macro in macros.predefined(Semantics())]
    names = set(re.findall(r"(?m)^#define ([A-Z_][A-Z0-9_]+) .", gcc(text, "-E", "-dM", *ours)))
    names |= set(re.findall(r"(?m)^#define ((?:PRI|SCN)\w+)", gcc(text, "-E", "-dM", *ours)))
    no_value = r"__PRI.*|.*_H|.*_INIT(IALIZER)?|I|NAN|NULL|SIG_[A-Z]{3}|FE_DFL_ENV|__USER.*"
    lines = []
    for name in sorted(name for name in names if not re.fullmatch(no_value, name)):
        if name.startswith(("PRI", "SCN")):
            lines.append(f'printf("{name} %s\\n", {name});')
        else:
            value = f"({name})-1" if name.endswith("TYPE__") else name
            lines.append(f'printf("{name} %La %zu\\n", (long double)({value}), sizeof({value}));')
    outputs = []
    for flags in (ours, []):
        program = gcc(f"{text}int main(void) {{ {' '.join(lines)} }}", "-E", *flags)
        gcc(program, "-w", "-o", tmp_path / "a")
        outputs.append(subprocess.check_output([tmp_path / "a"], text=True).splitlines())
    assert len(outputs[0]) > 400
    assert outputs[0] == outputs[1]


@needs_system
@pytest.mark.parametrize("header", ["stdlib.h", "limits.h", "errno.h", "math.h", "unistd.h"])
def test_the_list_of_lacking_macros_is_current(header):
    text = f"#include <{header}>\n"
    theirs = gcc(text, "-E", "-dM")
    if "#define __GLIBC_MINOR__ 36\n" not in theirs or "#define __GNUC__ 12\n" not in theirs:
        pytest.skip("the list is that of gcc 12 and glibc 2.36")
    flags = [f"-D{macro}" for macro in macros.predefined(Semantics())]
    ours = gcc(text, "-E", "-dM", "-nostdinc", "-undef", f"-I{HEADERS}", *flags)
    names = [set(re.findall(r"(?m)^#define (\w+)", output)) for output in (theirs, ours)]
    assert names[0] ^ names[1] <= lacking._lacking({header, "LP64"}, Semantics())


@pytest.mark.parametrize(
    ("text", "name", "line"),
    [
        ("#include <stdlib.h>\n#if BYTE_ORDER == 1\n#endif", "BYTE_ORDER", 2),
        ("#include <limits.h>\n#ifndef NAME_MAX\n#define NAME_MAX 9\n#endif", "NAME_MAX", 2),
        ("#include <stdio.h>\n#if 0\n#elif \\\n defined(__GLIBC__)\n#endif", "__GLIBC__", 3),
        ("#include <errno.h>\n#define A B\n#define B ENOTSUP\n#if A\n#endif", "ENOTSUP", 4),
        ("#include <errno.h>\n#define E(x) E##x\n#if E(NOTSUP)\n#endif", "ENOTSUP", 3),
        ("\n#ifdef __SSE2__\n#endif", "__SSE2__", 2),
        ("#include <errno.h>\nint e = ENOTSUP;", "ENOTSUP", 2),
        ("\n#include <sys/mman.h>", "<sys/mman.h>", 2),
    ],
)
def test_a_macro_that_our_headers_lack_is_not_taken_as_undefined(preprocessor, text, name, line):
    with pytest.raises(UnsupportedError, match=name) as caught:
        run(text + main(1), own_headers=True)
    assert caught.value.line == line


def test_a_lacking_macro_in_a_header_is_named_with_its_origin(preprocessor, tmp_path):
    (tmp_path / "a.h").write_text("\n\n#ifdef BIG_ENDIAN\n#endif\n")
    with pytest.raises(UnsupportedError, match=r"line 2 \(.*/a.h:3\): #ifdef on BIG_ENDIAN"):
        run('#include <stdlib.h>\n#include "a.h"' + main(1), tmp_path / "p.c", own_headers=True)


def test_guards_and_configuration_pass_with_our_headers(preprocessor):
    text = """#ifndef _POSIX_C_SOURCE
        #define _POSIX_C_SOURCE 200809L
        #endif
        #include <stdlib.h>
        #include <limits.h>
        #ifndef __LIST_H__
        #if defined _WIN32 || defined __cplusplus || ENABLE_DEBUG /* not BYTE_ORDER */
        #error no
        #elif INT_MAX > 32767 && defined EXIT_FAILURE
        #define N 4
        #endif
        #endif"""
    assert run(text + main("N"), own_headers=True)[1] == 4


@needs_system
def test_feature_macros_of_the_file_reach_the_system_headers():
    text = "#include <fcntl.h>\n#ifndef O_DIRECT\n#define O_DIRECT 0\n#endif" + main("!O_DIRECT")
    assert [run(first + text)[1] for first in ("", "#define _GNU_SOURCE\n")] == [1, 0]


@needs_system
def test_skipping_keeps_every_declaration_of_a_name(monkeypatch):
    more = "".join(f"#include <{n}.h>\n" for n in ("pthread", "unistd", "sys/stat", "netdb"))
    text = gcc(ALL_OF_C17 + more, "-E", "-O2", "-D_GNU_SOURCE")

    def declarations(root):
        found = {}
        for item in parse(text, "p.i", Semantics(entry=root)).ext:
            item = getattr(item, "decl", item)
            inner = [n for n in walk(item) if getattr(n, "decls", 0) or type(n) is c_ast.Enumerator]
            for node in (item, *inner):
                found.setdefault(getattr(node, "name", None), []).append(position_of(node))
        return found

    with monkeypatch.context() as patch:
        patch.setattr(pruning, "prune", lambda text, roots: text)
        whole = declarations("main")
    names = sorted(filter(None, whole))
    chosen = [*random.Random(1).sample(names, 600), "fscanf", "stat", "signal", "sigaction"]
    kept = declarations(" ".join(chosen))
    assert {name: kept.get(name) for name in chosen} == {name: whole[name] for name in chosen}
    assert len(kept) < len(whole) * 0.6


def test_what_acts_without_being_named_is_not_skipped(preprocessor, tmp_path):
    (tmp_path / "lib.h").write_text(
        "typedef int unused_t; int unused(unused_t);\nstatic int count;\n"
        "#pragma pack(1)\nstruct pair { char c; enum { SIX = 6 } e; };\n"
        "__attribute__((constructor)) static void init(void) { count = SIX; }\n"
        "static inline int get(void) { return count + sizeof(struct pair); }\n"
    )
    text, folders = "#include <lib.h>" + main("get()"), (str(tmp_path),)
    assert run(text, system_include_dirs=folders)[1] == 11
    assert "unused" not in str(parse(text, "p.c", Semantics(system_include_dirs=folders)))


def test_origins(preprocessor, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("src").mkdir()
    Path("inc").mkdir()
    Path("inc/spin.h").write_text(
        "#define SPIN(c) \\\n while (c)\n\nint g(void) { do; while (0); }"
    )
    Path("src/util.h").write_text(
        "#include <stdlib.h>\n#include <spin.h>\n"
        "void f(int n) {\n/*\n*/ SPIN(n >\n 0)\n abs(\nn); }"
    )
    text = '\n#include "util.h"\nint main(void) { for (;;); }'
    unit = parse(text, "src/p.c", Semantics(include_dirs=("inc",)))
    first = {type(node): node for node in walk(unit)}
    assert position_of(first[c_ast.DoWhile]) == (2, 1, ("inc/spin.h", 4))
    assert position_of(first[c_ast.While]) == (2, 1, ("src/util.h", 5))
    assert position_of(first[c_ast.FuncCall]).origin == ("src/util.h", 7)
    assert closing_parenthesis(first[c_ast.FuncCall]).origin == ("src/util.h", 8)
    assert position_of(first[c_ast.For]) == (3, 18, None)
    system = {getattr(n, "decl", n).name: in_system_header(n) for n in unit.ext}
    assert system == {"abs": True, "g": False, "f": False, "main": False}


def test_origins_in_a_preprocessed_file():
    text = (
        '# 1 "p.c"\n# 1 "/usr/include/a.h" 1 3 4\nint unused;\nextern int used;\n# 7 "p.c" 2\n'
        'int main(void) {\n# 8 "p.c" 3 4\n  while (used);\n}'
    )
    used, function_ = parse(text, "p.i", Semantics()).ext
    loop = function_.body.block_items[0]
    assert (position_of(used), in_system_header(used)) == ((4, 12, ("/usr/include/a.h", 2)), True)
    assert (position_of(loop), in_system_header(loop)) == ((8, 3, ("p.c", 8)), False)


@pytest.mark.parametrize("fault", ["int a b;", "#error no", '#include "gone.h"'])
def test_an_error_in_a_header_names_it(preprocessor, tmp_path, fault):
    (tmp_path / "a.h").write_text(f"\n\n{fault}\n")
    (tmp_path / "p.c").write_text('\n#include "a.h"' + main(1))
    with pytest.raises(InputError, match=r"p.c:2 \(.*/a.h:3\): "):
        function.prove(tmp_path / "p.c")


def test_a_forced_include_comes_first(preprocessor, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("@a.h").write_text("int a = CHAR_BIT + B;")
    settings = {"includes": ("limits.h", "@a.h"), "defines": ("B=1",)}
    assert run(main("a"), "src/p.c", **settings)[1] == 9


@needs_gcc
@pytest.mark.parametrize("value", ["-oout", "@options"])
@pytest.mark.parametrize("name", ["std", "defines", "undefines", "includes"])
def test_no_value_is_read_as_an_option(tmp_path, name, value):
    (tmp_path / "options").write_text("stddef.h -oout")
    (tmp_path / "p.c").write_text("#define N 1" + main("N"))
    with pytest.raises(InputError, match=f"{value}|std must be"):
        function.prove(tmp_path / "p.c", **{name: value})
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("std", "declarations", "expression", "value"),
    [
        ("c99", "int asm = 2, typeof = 3;", "asm * typeof", 6),
        ("c89", "int inline = 2, restrict = 3; __inline__ int f() {}", "inline + restrict", 5),
        ("c11", "", "__STDC_VERSION__ + __STRICT_ANSI__", 201113),
        ("c11", "", 'sizeof("??!")', 2),
        ("gnu11", "#define N 1", 'sizeof("??!")', 4),
        ("gnu89", "", "__GNUC_GNU_INLINE__", 1),
    ],
)
def test_standard(preprocessor, std, declarations, expression, value):
    assert run(declarations + main(expression), std=std)[1] == value


def test_literals_have_the_bytes_of_the_header(preprocessor, tmp_path):
    (tmp_path / "a.h").write_bytes(b'#define OLD "\xe9"\nchar new[] = "\xc3\xa9";')
    text = '#include "a.h"' + main("100 * sizeof(OLD) + 10 * sizeof new + (OLD[0] == -23)")
    assert run(text, tmp_path / "p.c")[1] == 231


def test_a_wide_literal_needs_a_known_encoding(tmp_path):
    (tmp_path / "p.c").write_bytes(b'int main(void) { while (sizeof(L"" "\xe9") == 8); }')
    assert "a wide literal in a file that is not UTF-8" in function.prove(tmp_path / "p.c").reason
