"""`function-prover compare`, from files to figures."""

import csv
from pathlib import Path
from xml.etree import ElementTree

import pytest

from function.cli.compare import main
from function.errors import InputError
from tests.bench.compare.samples import WIDE

OURS = """task,expected,verdict,wall_s,cpu_s
suite/set/a.yml,true,true,0.2,0.4
suite/set/b.yml,false,unknown,10,10
suite/set/c.yml,false,false,0.4,0.8
suite/set/extra.yml,,true,0.1,0.1
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("ours.csv").write_text(OURS)
    Path("theirs.csv").write_text(WIDE)

    def run(*argv):
        assert main(list(argv)) == 0
        return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]

    return run


def test_the_tables(run):
    lines = run("ours.csv", "theirs.csv")
    assert lines[:5] == [
        "Totals on the 3 of 4 tasks that all tools have",
        "tool tasks answers TRUE FALSE wrong solved time-outs errors mean s median s",
        "ours 3 2 1 1 0 2 0 0 0.30 0.30",
        "Alpha v1.2 3 2 1 1 0 2 1 0 617.88 617.88",
        "Beta 3 2 1 1 1 1 0 0 2.50 2.50",
    ]
    assert "Alpha v1.2 3 1 1 1 0" in lines  # only us, only them, both, neither
    assert "Beta 3 2 1 0 0" in lines
    assert "suite/set/c.yml FALSE Beta ours" in lines
    assert lines[-3:] == ["Unmatched tasks (1)", "task only in", "suite/set/extra.yml ours"]


def test_choosing_tools_tasks_and_clock(run):
    chosen = "--tool", "beta=B", "--tool", "ours", "--time", "cpu", "--all-tasks"
    lines = run("ours.csv", *chosen, "theirs.csv")
    assert lines[2:4] == ["B 3 2 1 1 1 1 0 0 - -", "ours 4 3 2 1 0 3 0 0 0.43 0.40"]
    with pytest.raises(InputError, match=r"must name exactly one of 'Alpha v1\.2', 'Beta'"):
        run("theirs.csv", "--tool", "gamma")


def test_runs_of_one_tool_are_joined_only_if_their_tasks_differ(run):
    Path("more.csv").write_text(WIDE.replace("set/", "other/"))
    Path("again.csv").write_text(WIDE.replace("set/", "prefix/set/"))
    assert run("theirs.csv", "more.csv")[2].startswith("Alpha v1.2 6 4")
    assert run("theirs.csv", "again.csv")[4].startswith("Alpha v1.2 (again) 3 2")
    Path("bare.csv").write_text(WIDE.replace("set/", "../"))
    assert run("theirs.csv", "bare.csv")[4].startswith("Alpha v1.2 (bare) 3 2")


VALIDATED = [  # task, label, status, category
    ("a", "true", "true", "correct-unconfirmed"),
    ("b", "false", "false(termination)", "correct"),
    ("c", "false", "witness missing (false(termination))", "error"),
    ("d", "true", "witness invalid (false(termination))", "error"),
    ("e", "true", "result invalid (TIMEOUT)", "error"),
    ("f", "true", "witness missing", "error"),
]
_RUN = (
    '<run name="set/{}.yml" expectedVerdict="{}"><column title="status" value="{}"/>'
    '<column title="category" value="{}"/></run>'
)
_HEAD = "tool,,,T,T\nrun set,,,x,x\nset/,,,status,category\n"


@pytest.mark.parametrize(
    "content",
    [
        f'<result tool="T">{"".join(_RUN.format(*row) for row in VALIDATED)}</result>',
        _HEAD + "".join("{}.yml,termination,{},{},{}\n".format(*row) for row in VALIDATED),
    ],
    ids=["xml", "csv"],
)
def test_unconfirmed_answers_stand_apart(run, content):
    Path("validated").write_text(content)
    assert run("validated")[1:3] == [
        "tool tasks answers TRUE FALSE wrong solved time-outs errors mean s median s unconfirmed",
        "T 6 4 1 3 1 1 1 1 - - 2",
    ]
    lines = run("ours.csv", "validated", "--csv", "all.csv")
    assert "T 3 2 1 0 0 2 0" in lines  # our lead of two is owed to their witnesses
    assert run("all.csv") == lines


def test_the_csv_reads_back(run):
    first = run("ours.csv", "theirs.csv", "--csv", "all.csv")
    assert run("all.csv") == first


def test_the_plots_have_a_mark_for_each_result(run):
    run("ours.csv", "theirs.csv", "--cactus", "cactus.svg", "--scatter", "scatter.svg")
    texts = list(ElementTree.parse("cactus.svg").getroot().itertext())
    assert {"ours (2)", "Alpha v1.2 (2)", "Beta (1)"} <= set(texts)
    marks = ElementTree.parse("scatter.svg").findall("{*}circle")
    assert [mark.findtext("{*}title") for mark in marks] == [
        "suite/set/a.yml: 0.20 s against 1.50 s",
        "suite/set/b.yml: unsolved against 1234.25 s",
        "suite/set/c.yml: 0.40 s against unsolved",
    ]
    x, y = ([float(mark.get(axis)) for mark in marks] for axis in ("cx", "cy"))
    assert x[0] < x[2] < x[1]
    assert y[0] > y[1] > y[2]


def test_names_stay_text(run):
    name = "=1+1 <b>&|*x*"
    Path("odd.csv").write_text(f"task,tool,result,time\n{name},{name},YES,1\n")
    run("odd.csv", "theirs.csv", "--html", "p.html", "--markdown", "t.md", "--csv", "t.csv")
    assert "<b>" not in Path("p.html").read_text()
    assert "=1+1 &lt;b&gt;&amp;|*x*" in Path("p.html").read_text()
    assert r"| =1+1 \<b\>\&\|\*x\* |" in Path("t.md").read_text()
    assert list(csv.reader(Path("t.csv").read_text().splitlines()))[1][0] == f"'{name}"


@pytest.mark.parametrize("bad", [("--csv", "ours.csv"), ("--csv", "no/x"), ("--scatter", "s.svg")])
def test_a_refusal_writes_nothing(run, bad):
    with pytest.raises(InputError):
        run("ours.csv", "--markdown", "t.md", *bad)
    assert sorted(path.name for path in Path().iterdir()) == ["ours.csv", "theirs.csv"]
    assert Path("ours.csv").read_text() == OURS
