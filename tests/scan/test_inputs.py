"""From paths and compilation databases to units."""

import json
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings

from function.options import Semantics, validate_semantics
from function.scan.inputs import collect
from tests.bench.mutation import mutants

DATABASE = "build/compile_commands.json"
CODE = "static inline int f(int n)\n{ return n; }\n"


@pytest.fixture
def read(write):
    write("src/a.c")

    def read(*entries, **flags):
        listed = [{"directory": ".", "file": "../src/a.c", **entry} for entry in entries]
        return collect([write(DATABASE, json.dumps(listed))], flags)

    return read


def paths(inputs):
    return [unit.path for unit in inputs.units]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("-O2 -Wall -g -fPIC -MD -MF -Dnot -o -Dnot -include-pch p.pch", {}),
        ("-I../inc -I gen -iquote /q", {"include_dirs": ("/q", "inc", "build/gen")}),
        ("-idirafter /b -isystem/a", {"system_include_dirs": ("/a", "/b")}),
        (r"""-DA -D B=2 '-DC=a b' -DS=\"s\" """, {"defines": ("A", "B=2", "C=a b", 'S="s"')}),
        ("-DA=1 -UA -UB -DB", {"defines": ("B",), "undefines": ("A", "B")}),
        ("-Wp,-DA,-MD,a.d --define-macro=B", {"defines": ("A", "B")}),
        ("-include ../src/a.c -Xclang -include -Xclang b.h", {"includes": ("src/a.c", "b.h")}),
        ("-std=c99 -m32", {"std": "c99", "data_model": "ILP32"}),
        ("--std gnu23 -fwrapv", {"std": "gnu2x", "signed_overflow": "wrap"}),
    ],
)
def test_flags(read, words, expected):
    inputs = read({"command": f"ccache cc {words} -c ../src/a.c"})
    assert inputs == ([("src/a.c", Semantics(**expected))], [], [])


def test_arguments_are_not_split_and_the_command_line_comes_last(read):
    entry = {"arguments": ["cc", "-DA=x y", "-DB", "-std=c89"], "command": "cc -DC"}
    (unit,) = read(entry, defines=("D",), undefines=("B",), std="c11").units
    assert unit.flags == Semantics(defines=("A=x y", "D"), undefines=("B",), std="c11")


def test_response_files(read, write):
    write("build/one.rsp", '-DA\n"-DB=1 2" @two.rsp\n')
    write("build/two.rsp", "-DC @loop.rsp")
    write("build/loop.rsp", "")
    assert read({"command": "cc @one.rsp -DD"}).units[0].flags.defines == ("A", "B=1 2", "C", "D")
    write("build/loop.rsp", "@one.rsp")
    assert "without end" in read({"command": "cc @one.rsp"}).failures[0].cause


def test_dots_are_resolved_as_the_system_does(read, write):
    write("elsewhere/src/a.c")
    os.mkdir("elsewhere/deep")
    os.symlink("elsewhere/deep", "link")
    assert paths(read({"directory": "../link", "command": "cc"})) == ["elsewhere/src/a.c"]


def test_what_is_left_out_or_not_modelled_is_told(read, write):
    write("src/b.inc")
    inputs = read(
        {"command": "cc -DA"},
        {"command": "cc -DA -o again.o", "file": str(Path("src/a.c").absolute())},
        {"command": "cc -DB"},
        {"command": "cc -x c -funsigned-char ../src/b.inc -x none", "file": "../src/b.inc"},
        {"command": "cc @missing", "file": "c.cpp"},
        {"command": "/usr/bin/g++-12", "file": "d.c"},
        {"command": "cc -xassembler-with-cpp", "file": "e.c"},
    )
    assert [(u.path, u.flags.defines) for u in inputs.units] == [
        ("src/a.c", ("A",)),
        ("src/b.inc", ()),
    ]
    assert not inputs.failures
    said = [f"{note.file}: {note.text}" for note in inputs.notes]
    assert said[0] == "src/a.c: scanned with the first of its commands only"
    assert "without -funsigned-char" in said[1]
    left_out = ("c.cpp", "d.c", "e.c")
    assert said[2:] == [f"build/{name}: left out: it is not compiled as C" for name in left_out]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({}, "entry 1: has neither `command` nor `arguments`"),
        ({"command": "cc 'a"}, "entry 1: `command` cannot be split into words: no closing"),
        ({"command": " "}, "entry 1: has an empty command"),
        ({"arguments": "cc"}, "entry 1: `arguments` is not a list"),
        ({"arguments": ["cc", 1]}, "entry 1: `arguments` is not text"),
        ({"command": "cc", "file": "a\0.c"}, "entry 1: `file` is not text"),
        ({"command": "cc @gone"}, "entry 1: build/gone: cannot be read"),
        ({"command": "cc", "file": "gone.c"}, "cannot be read: no such file"),
    ],
)
def test_a_bad_entry_costs_only_itself(read, entry, cause):
    inputs = read(entry, {"command": "cc"})
    assert paths(inputs) == ["src/a.c"]
    assert [failure.cause[: len(cause)] for failure in inputs.failures] == [cause]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("[\n{,", 2, "is not valid JSON"),
        ("", 1, "is not valid JSON"),
        ("{}", None, "is not a compilation database"),
        ("[" * 100, 1, "is not valid JSON"),
        ("[3]", None, "entry 1: is not an object"),
    ],
    ids=lambda value: repr(value)[:9],
)
def test_a_bad_database_costs_only_itself(write, content, line, cause):
    inputs = collect([write("DB.JSON", content), write("b.c")], {})
    assert paths(inputs) == ["b.c"]
    assert [(f.file, f.line, f.cause[: len(cause)]) for f in inputs.failures] == [
        ("DB.JSON", line, cause)
    ]


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(mutants('[{"directory": "..", "file": "a.c", "command": "cc -I i -DA -U B -std=c99 a.c"}]'))
def test_a_damaged_database_gives_valid_units_or_says_why_not(write, content):
    write("a.c")
    inputs = collect([write(DATABASE, content)], {})
    assert any(inputs)
    assert all(validate_semantics(unit.flags) == unit.flags for unit in inputs.units)


def test_a_folder_gives_its_sources_and_the_headers_that_they_miss(write):
    write("t/a.c", '#include "util.h"\n# include <api/used.h>\n')
    for name in ("util.h", "other/util.h", "include/api/used.h", "only/a_part.h", ".git/x.c"):
        write(f"t/{name}", CODE)
    write("t/only/whole.h", '#include "a_part.h"\n')
    write("t/declarations.h", "int f(int);\n")
    write("t/b.cpp")
    write("t/tests/c.c")
    os.symlink("..", "t/up")
    inputs = collect(["t", "t/../t/a.c"], {}, exclude=["tests"])
    assert paths(inputs) == ["t/a.c", "t/only/whole.h", "t/other/util.h"]
    assert [note.file for note in inputs.notes] == ["t/up", "t/b.cpp"]


def test_what_cannot_be_opened_is_a_failure(write):
    write("t/a.c")
    write("t/a.h")
    os.mkfifo("t/pipe.c")
    os.symlink("nowhere", "t/dangling.c")
    inputs = collect(["t", "missing.c", write("b.cpp")], {})
    assert paths(inputs) == ["t/a.c"]
    assert {f.file for f in inputs.failures} == {"t/pipe.c", "t/dangling.c", "missing.c", "b.cpp"}
