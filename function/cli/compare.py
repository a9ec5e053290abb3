"""`function-prover compare`: result tables side by side."""

from __future__ import annotations

import sys
from collections.abc import Callable

from function.bench.compare import plots
from function.bench.compare.comparison import Comparison, compare, overview, per_task, unmatched
from function.bench.compare.page import page
from function.bench.compare.sources import read_runs, select
from function.bench.records import csv_text
from function.bench.tables import as_markdown, as_text
from function.cli.arguments import Parser
from function.errors import InputError
from function.files import require_outputs, write_text

_ROWS_IN_A_TERMINAL = 25


def _markdown(comparison: Comparison) -> str:
    return as_markdown([*overview(comparison), unmatched(comparison)])


def _csv(comparison: Comparison) -> str:
    table = per_task(comparison)
    return csv_text([table.header, *table.rows])


def _scatter(comparison: Comparison) -> str:
    if len(comparison.runs) < 2:
        raise InputError("--scatter needs the results of two tools")
    return plots.scatter(comparison, 1)


_OUTPUTS: dict[str, tuple[str, str, Callable[[Comparison], str]]] = {
    "markdown": ("OUT.md", "write the tables as Markdown", _markdown),
    "csv": ("OUT.csv", "write every result, a row per task", _csv),
    "html": ("OUT.html", "write one self-contained page with all tables and plots", page),
    "cactus": ("OUT.svg", "write the cactus plot", plots.cactus),
    "scatter": ("OUT.svg", "write the scatter plot of the first two tools", _scatter),
}


def main(argv: list[str]) -> int:
    """Print the comparison, and write the files that were asked for."""
    arguments = _parser().parse_intermixed_args(argv)
    wanted = {kind: path for kind in _OUTPUTS if (path := getattr(arguments, kind)) is not None}
    runs = read_runs(arguments.results)
    require_outputs(wanted.values(), [path for run in runs for path in run.sources])
    comparison = compare(select(runs, arguments.tool), arguments.time, arguments.all_tasks)
    contents = {path: _OUTPUTS[kind][2](comparison) for kind, path in wanted.items()}
    for path, content in contents.items():
        write_text(path, content)
    sys.stdout.write(as_text([*overview(comparison), unmatched(comparison)], _ROWS_IN_A_TERMINAL))
    return 0


def _parser() -> Parser:
    parser = Parser(
        prog="function-prover compare",
        description="Match results task by task, and hold each tool against the first.",
    )
    parser.add_argument(
        "results",
        nargs="+",
        metavar="RESULTS",
        help="a folder of `bench`, BenchExec's XML (also .bz2, .gz) or CSV, a StarExec job table, "
        "or another table of results",
    )
    parser.add_argument(
        "--tool",
        action="append",
        default=[],
        metavar="NAME[=LABEL]",
        help="show only these tools, in this order; a part of the name is enough (repeatable)",
    )
    parser.add_argument(
        "--time", choices=("wall", "cpu"), default="wall", help="the clock (default: wall)"
    )
    parser.add_argument(
        "--all-tasks", action="store_true", help="also count tasks that some tools lack"
    )
    for kind, (metavar, description, _) in _OUTPUTS.items():
        parser.add_argument(f"--{kind}", metavar=metavar, help=description)
    return parser
