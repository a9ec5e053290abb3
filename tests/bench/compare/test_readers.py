"""Every layout of results, as written and as a spreadsheet saves it."""

import bz2
import contextlib
import gzip
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from function.bench.compare.comparison import compare
from function.bench.compare.page import page
from function.bench.compare.plots import cactus
from function.bench.compare.sources import read_runs
from function.errors import InputError
from tests.bench.compare.samples import BENCHEXEC_XML, EXPECTED, LONG, TABLES, WIDE
from tests.bench.mutation import mutants


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def read(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_runs([str(path)])

    return read


def results(run):
    return {name.split("/")[-1]: (e.result, e.wall) for name, e in run.entries.items()}


def continental(text):
    return re.sub(r"(\d)\.(\d)", r"\1,\2", re.sub(r"[,\t]", ";", text))


SAVED = {
    "as written": lambda text: text,
    "bom and crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "decimal commas": continental,
    "thousands": lambda text: continental(text).replace("1234,25", "1.234,25"),
    "translated": lambda text: continental(text).replace("TRUE", "WAHR"),
    "separator line": lambda text: "sep=;\n" + continental(text),
    "title": lambda text: f"Résultats, 2020;;\n\n{text}".encode("cp1252"),
    "empty rows": lambda text: continental(text).replace("\n", ";;\n;;;;\n\n"),
    "empty first column": lambda text: re.sub(r"(?m)^(?=.)", ";", continental(text)),
    "total and note": lambda text: continental(text) + "Total;;3;1535,75\nmeasured in May\n",
    "compressed": lambda text: bz2.compress(text.encode()),
    "gzipped": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("save", SAVED)
@pytest.mark.parametrize("layout", TABLES)
def test_a_table_reads_the_same_however_it_was_saved(read, layout, save):
    assert results(read(SAVED[save](TABLES[layout]))[0]) == EXPECTED


@pytest.mark.parametrize("layout", ["long", "wide", "starexec"])
def test_the_order_of_the_columns_does_not_matter(read, layout):
    lines = (",".join(line.split(",")[::-1]) for line in TABLES[layout].splitlines())
    assert EXPECTED in map(results, read("\n".join(lines)))


def test_tools_and_their_failures(read):
    def on_a(layout):
        return {run.tool: results(run)["a.c"][0] for run in read(TABLES[layout])}

    assert on_a("long") == {"table": "true"}
    assert on_a("wide") == {"Alpha v1.2": "true", "Beta": "unknown"}
    assert on_a("starexec") == {"Alpha": "true", "Beta fast": "error", "Beta slow": "unknown"}
    assert on_a("benchexec") == {"Alpha 1": "true", "Beta 2": "error"}


@pytest.mark.parametrize("pack", [str.encode, SAVED["compressed"], SAVED["gzipped"]])
def test_benchexec_xml(read, pack):
    (run,) = read(pack(BENCHEXEC_XML))
    assert results(run) == EXPECTED
    assert run.entries["../set/a.c"].expected == "true"
    assert run.conditions == "version 1.2; 300s of CPU per task; Some CPU"


def test_starexec_may_end_a_row_at_a_failure(read):
    header = "benchmark,solver,status,result,wallclock time,\na.c,T,complete,YES,1.5,\n"
    (run,) = read(header + "b.c,T,timeout (wallclock)\nc.c,T,memout\nd.c,T,run script error\n")
    assert [result for result, _ in results(run).values()] == ["true", "timeout", "error", "error"]
    with pytest.raises(InputError, match="csv:3: has 3 cells"):
        read(header + "b.c,T,complete\n")


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ("1,234;0,5", [1.234, 0.5]),
        ("1,234;0.5", [1234, 0.5]),
        ("1.234;0,5", [1234, 0.5]),
        ("1.234;2.000", [1.234, 2]),
        ("1,234;2,000", [1.234, 2]),
        ("1 234,5 s;n/a", [1234.5, None]),
    ],
)
def test_the_other_times_decide_what_a_mark_means(read, times, expected):
    rows = (f"t{index};YES;{time}\n" for index, time in enumerate(times.split(";")))
    (run,) = read("task;result;time\n" + "".join(rows))
    assert [entry.wall for entry in run.entries.values()] == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("a,b\n1,2\n", "has no header of a result table"),
        (LONG.splitlines()[0], "holds no result"),
        (LONG.replace("TRUE", "PROBABLY"), "csv:2: 'PROBABLY' is not a result"),
        (LONG.replace("1.5", "fast"), "csv:2: 'fast' is not a time"),
        (LONG.replace("1.5", "-1.5"), "csv:2: '-1.5' is not a time"),
        (LONG.replace("1.5", "1,5"), "csv:2: has 6 cells, but the header has 5"),
        (LONG + "set/a.c,FALSE,,1,1", "csv:5: table has a second, different result"),
        (WIDE + "set/d.c,1.0", "csv:5: has 2 cells"),
        ("task;result;time\na;NO;0,5\nb;NO;0.5\nc;NO;1,500", "csv:4: the time '1,500' is ambig"),
        (b"PK\x03\x04\0", "save the table as CSV"),
        (bz2.compress(LONG.encode())[:-9], "damaged bzip2"),
        (gzip.compress(LONG.encode(), mtime=0)[:-9], "damaged gzip"),
        (gzip.compress(LONG.encode(), mtime=0)[:10] + b"\xff" * 40, "damaged gzip"),
        (BENCHEXEC_XML[:-20], "is not valid XML"),
        ("<benchmark/>", "is not a result file"),
    ],
    ids=lambda value: repr(value)[-20:],
)
def test_a_doubtful_table_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.sampled_from([*TABLES.values(), BENCHEXEC_XML]).flatmap(mutants))
def test_a_damaged_table_is_compared_or_refused(read, content):
    with contextlib.suppress(InputError):
        comparison = compare(read(content))
        assert ElementTree.fromstring(cactus(comparison)).tag.endswith("svg")
        assert "\x1b" not in page(comparison)
