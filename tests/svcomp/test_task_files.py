"""Task definitions, property files and sets."""

import contextlib
import os

import pytest
from hypothesis import assume, given, settings

from function.errors import InputError
from function.svcomp.properties import TERMINATION, Property, read_property
from function.svcomp.sets import read_set
from function.svcomp.task import read_task, termination_property
from tests.bench.mutation import mutants

REACH = "CHECK( init(main()), LTL(G ! call(reach_error())) )"
TASK = """format_version: '2.0'
input_files: 'p.c'
properties:
  - property_file: reach.prp
    expected_verdict: true
  - property_file: ends.prp
    expected_verdict: false
options:
  language: C
  data_model: ILP32
"""


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tasks") / "tâches [1]"
    folder.mkdir()

    def write(name, content):
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(folder / name)

    for name, text in {"p.c": "", "q.c": "", "ends.prp": TERMINATION, "reach.prp": REACH}.items():
        write(name, text)
    return write


@pytest.mark.parametrize(
    "content",
    [
        TASK,
        TASK.replace("'2.0'", "2.1") + "additional_information: {task_type: verification}",
        TASK.replace("'p.c'", "['p.*']"),
        TASK.replace("false", "False"),
        TASK.replace("\n", "\r\n").encode("utf-8-sig"),
        TASK.encode("utf-16"),
        TASK.replace("reach.prp", "missing.prp"),
    ],
)
def test_the_termination_property_is_selected_by_its_content(write, content):
    task = read_task(write("t.yml", content))
    assert [os.path.basename(file) for file in task.input_files] == ["p.c"]
    assert task.data_model == "ILP32"
    assert termination_property(task) == (Property(True, "main", TERMINATION), False)


def test_a_verdict_and_the_property_may_be_absent(write):
    unlabelled = read_task(write("t.yml", TASK.replace("expected_verdict: false", "")))
    assert termination_property(unlabelled)[1] is None
    assert termination_property(read_task(write("t.yml", TASK.replace("ends", "reach")))) is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "t.yml: is empty"),
        ("- 1", "t.yml:1: a task definition must be a mapping"),
        ("a: [", "is not valid YAML"),
        ("- " * 100_000, "nest"),
        (TASK.replace("2.0", "1.0"), "t.yml:1: format_version is '1.0'"),
        (TASK.replace("p.c", "r.c"), "t.yml:2: the input file 'r.c' does not exist"),
        (TASK.replace("'p.c'", "[]"), "input_files names no file"),
        (TASK.replace("false", "maybe"), "t.yml:7: expected_verdict is 'maybe'"),
        (TASK.replace("language: C", "language: Java"), "t.yml:9: language is 'Java'"),
        (TASK.replace("ILP32", "LP32"), "t.yml:10: data_model is 'LP32'"),
        (TASK + "input_files: q.c", "t.yml:11: 'input_files' is given twice"),
        (TASK.replace("ends.prp", "missing.prp"), "missing.prp: cannot be read"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_task_is_refused_with_its_line(write, content, message):
    with pytest.raises(InputError, match=message):
        termination_property(read_task(write("t.yml", content)))


@pytest.mark.parametrize(
    ("text", "termination", "entry"),
    [
        ("\nCHECK(init(start()),LTL(F  end))\n\n", True, "start"),
        (REACH, False, "main"),
        (f"{TERMINATION}\n{REACH}", False, "main"),
        ("CHECK( init(main()), LTL(G F end) )", False, "main"),
        ("COVER( init(main()), FQL(COVER EDGES(@DECISIONEDGE)) )", False, "main"),
    ],
)
def test_properties(write, text, termination, entry):
    assert read_property(write("x.prp", text))[:2] == (termination, entry)


@pytest.mark.parametrize("text", ["", "F end", f"{TERMINATION}\n{REACH.replace('main', 'f')}"])
def test_a_broken_property_is_refused(write, text):
    with pytest.raises(InputError):
        read_property(write("x.prp", text))


def test_a_set_lists_each_file_once(write):
    found = read_set(write("s.set", "# sources\r\n\r\n q.c \r\n*.c"))
    assert [os.path.basename(file) for file in found] == ["q.c", "p.c"]
    with pytest.raises(InputError, match=r"s\.set:2: 'gone/\*\.yml' matches no file"):
        read_set(write("s.set", "p.c\ngone/*.yml"))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(task=mutants(TASK), spec=mutants(TERMINATION), listing=mutants("# all\np.c\n[pq].*\n"))
def test_damaged_files_are_read_or_refused(write, task, spec, listing):
    with contextlib.suppress(InputError):
        read = read_task(write("t.yml", task))
        assert all(map(os.path.isfile, read.input_files))
        termination_property(read)
    with contextlib.suppress(InputError):
        assert all(map(os.path.isfile, read_set(write("s.set", listing))))
    with contextlib.suppress(InputError):
        read = read_property(write("x.prp", spec))
        assert not read.termination or "LTL(Fend)" in read.text.replace(" ", "")


@settings(max_examples=150, deadline=None, derandomize=True)
@given(mutants(f"# a comment\n\n{TASK}"))
def test_the_usual_layout_is_read_as_yaml_would_read_it(write, content):
    def read(content):
        try:
            return read_task(write("t.yml", content))
        except InputError:
            return None

    assume(content.startswith(b"# a"))
    assert read(content) == read(b"---\n" + content)  # which is not the usual layout
