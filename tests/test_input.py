"""Files as people save them, files that cannot be used, and the limits on size and nesting."""

import pytest

import function
from function import files
from function.frontend.load import load_program
from function.frontend.syntax import lexer, limits
from function.options import Semantics
from tests.command import run

PROGRAM = """#include <limits.h>
// Größe, café
int main(void) {
  int n = __VERIFIER_nondet_int(); /* à */
  while (n == CHAR_BIT) {}
}
"""
SAVED = {
    "BOM": PROGRAM.encode("utf-8-sig"),
    "CRLF": PROGRAM.replace("\n", "\r\n").encode(),
    "CR": PROGRAM.replace("\n", "\r").encode(),
    "UTF-16": PROGRAM.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": PROGRAM.encode("utf-16-be"),
    "Latin-1": PROGRAM.encode("latin-1"),
    "no final newline": PROGRAM.rstrip().encode(),
    "end-of-file character": PROGRAM.encode() + b"\x1a",
    "no-break spaces": PROGRAM.replace("  ", "\xa0 ").encode(),
}


def assert_same_answer(path):
    result = function.prove(path)
    assert result.reason == "a run stays in the loop at line 5 in main for ever"
    assert "line 4: n = 8" in result.explanation


@pytest.mark.parametrize("name", SAVED)
def test_the_way_of_saving_does_not_matter(tmp_path, name):
    (tmp_path / "p.c").write_bytes(SAVED[name])
    assert_same_answer(tmp_path / "p.c")


@pytest.mark.parametrize("name", ["a b/é ü.c", "-o/'\"$(x)\\.I", "{x}/caf\udce9.c", "a/no suffix"])
def test_the_path_does_not_matter(tmp_path, name):
    path = tmp_path / name
    path.parent.mkdir()
    path.write_bytes(PROGRAM.encode())
    assert_same_answer(path)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("p.c", b"", "p.c: is empty"),
        ("p.c", b" /* nothing */\n", "p.c: is empty"),
        ("p.c", b"\x7fELF\x02\x01\x00\x00\x00\xff", "p.c: is a binary file"),
        ("p.c", None, "p.c: cannot be read: no such file"),
        ("", None, ": is a folder"),
        ("p.c", b"int f(void) { return 0; }", "no definition of the function 'main'"),
        ("p.c", b'#include "a.h"\nint main() {}', "p.c:1: cannot find the included file 'a.h'"),
        ("p.c", b"int main() {\n  int x = 1\n}", "p.c:3: syntax error before '}': expected ';'"),
        ("p.c", b"int main() {\n/* open", "p.c:2: the comment is not closed"),
        ("p.yml", b"input_files: [a.c\n", "p.yml:"),
        ("p.yml", b"format_version: '2.0'\ninput_files: gone.c\n", "gone.c"),
    ],
)
def test_bad_input_gets_one_line(tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    done = run(tmp_path / name)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr


@pytest.mark.parametrize("flag", ["--witness", "--html", "--dot"])
def test_an_unwritable_output_gets_one_line(tmp_path, flag):
    (tmp_path / "p.c").write_bytes(PROGRAM.encode())
    done = run(tmp_path / "p.c", flag, tmp_path / "gone" / "out.yml")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "out.yml: cannot be written: its folder does not exist" in done.stderr


def nested(depth):
    return {
        "else if": "".join(f"if (x == {n}) y = {n}; else " for n in range(depth)) + ";",
        "blocks": "{" * depth + "y = 1;" + "}" * depth,
        "parentheses": "y = " + "(" * depth + "x" + ")" * depth + ";",
        "sum": "y = x" + " + 1" * depth + ";",
        "negations": "y = " + "- " * depth + "x;",
    }


def program(body):
    return f"int main(void) {{ int x = __VERIFIER_nondet_int(), y = 0; {body} while (x > 0) x--; }}"


@pytest.mark.parametrize("shape", nested(0))
def test_nesting_in_the_thousands_is_proved(shape):
    assert function.prove(program(nested(3000)[shape])).verdict == "true"


@pytest.mark.parametrize("shape", nested(0))
def test_nesting_beyond_the_limit_is_refused(shape):
    with pytest.raises(function.InputError, match="nested deeper than the limit of 20,000"):
        function.prove(program(nested(limits.MAX_DEPTH + 1)[shape]))


def test_a_file_of_megabytes_is_proved():
    line = "extern int {0}(const char *__restrict {0}_name) __attribute__((__nothrow__)); // {1}\n"
    text = "".join(line.format(f"library_function_{n}", "-" * 300) for n in range(6000))
    assert len(text) > 2 * 2**20
    assert function.prove(text + program("")).verdict == "true"


def test_a_file_beyond_the_limit_is_refused(tmp_path):
    with open(tmp_path / "p.c", "wb") as stream:
        stream.truncate(files.MAX_FILE_BYTES + 1)
    with pytest.raises(function.InputError, match="larger than the limit of 64 MB"):
        function.prove(tmp_path / "p.c")


def test_too_many_tokens_are_refused(monkeypatch):
    monkeypatch.setattr(lexer, "MAX_TOKENS", 1000)
    with pytest.raises(function.InputError, match="limit of 1,000 tokens"):
        load_program(program(";" * 1000), "p.c", Semantics())


def test_a_page_shows_latin_1_as_it_was_meant(tmp_path):
    (tmp_path / "p.c").write_bytes(SAVED["Latin-1"])
    function.prove(tmp_path / "p.c", html=tmp_path / "p.html")
    assert "Größe, café" in (tmp_path / "p.html").read_text("utf-8")


def test_bench_passes_the_compiler_flags_on(tmp_path):
    (tmp_path / "k.h").write_text("#define K 1\n")
    (tmp_path / "first.h").write_text("int z = CHAR_BIT;\n")
    condition = "defined A && !defined B && __STDC_VERSION__ == 199901"
    text = f"#include <k.h>\nint main() {{\n#if {condition}\nwhile (K * z);\n#endif\n}}"
    (tmp_path / "p.c").write_text(text)
    flags = ["-DB", "-UB", "-UA", "-DA", "-std=c99", "-isystem", tmp_path]
    flags += ["-include", "limits.h", "-include", tmp_path / "first.h"]
    assert run("bench", tmp_path / "p.c", "--out", tmp_path / "out", *flags).returncode == 0
    assert ",false,solved," in (tmp_path / "out" / "results.csv").read_text()
