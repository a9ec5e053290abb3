"""`function-prover scan PATH...`: a status for every loop and function of a code base."""

from __future__ import annotations

import contextlib
import os
import sys
from argparse import Namespace
from collections.abc import Iterable

from function.bench.tables import printable
from function.cli.arguments import Parser, add_compiler_options
from function.errors import InputError
from function.files import require_outputs, write_text
from function.options import Limits, parse_options
from function.portfolio.supervisor import allow_deep_recursion
from function.scan import schedule
from function.scan.analysis import modules
from function.scan.analysis.codebase import CodeBase
from function.scan.cache import Cache, default_folder, open_cache
from function.scan.findings import FUNCTION, LOOP, Baseline, Report, annotate
from function.scan.inputs import Inputs, collect
from function.scan.output import folder
from function.scan.output.page import page
from function.scan.output.phrases import counted, failure_place
from function.scan.output.results import read_baseline, results
from function.scan.output.sarif import sarif
from function.scan.output.text import text
from function.scan.records import HANGS, OPEN, Failure
from function.scan.sources import Sources

DEFAULT_TIMEOUT = 10.0
DEFAULT_MEMORY = 800  # MB


def main(argv: list[str]) -> int:
    """Scan, write the reports, and exit with 1 if `--fail-on` objects."""
    parser, shared = _parser()
    arguments = parser.parse_intermixed_args(argv)
    options = parse_options({name: getattr(arguments, name) for name in shared})
    baseline = _baseline(arguments.baseline)
    inputs = collect(arguments.paths, options.semantics, arguments.exclude)
    if not inputs.units:
        raise _nothing_read(inputs.failures)
    _prepare_outputs(arguments, inputs)
    settings = _settings(arguments, options.limits)
    report, sources = _scan(inputs, arguments.function, settings, baseline)
    _write(arguments, report, sources)
    return _exit_code(report, arguments.fail_on)


def _baseline(path: str | None) -> Baseline | None:
    if path is None:
        return None
    return read_baseline(os.path.join(path, folder.RESULTS_FILE) if os.path.isdir(path) else path)


def _nothing_read(failures: list[Failure]) -> InputError:
    if not failures:
        return InputError("there is no C file to scan")
    _tell(failures[:-1])
    return InputError(
        printable(failures[-1].cause), printable(failures[-1].file), failures[-1].line
    )


def _prepare_outputs(arguments: Namespace, inputs: Inputs) -> None:
    outputs = [path for path in (arguments.sarif, arguments.html) if path is not None]
    taken = [*arguments.paths, *(unit.path for unit in inputs.units)]
    taken += filter(None, [arguments.baseline])
    if arguments.out is not None:
        folder.prepare(arguments.out)
        taken.append(os.path.join(arguments.out, folder.RESULTS_FILE))
    require_outputs(outputs, taken)


def _settings(arguments: Namespace, limits: Limits) -> schedule.Settings:
    cache = Cache(None)
    if arguments.cache is not None:
        cache = open_cache(arguments.cache)
    elif not arguments.no_cache:
        try:
            cache = open_cache(default_folder())
        except InputError as error:
            _say(f"{error}; going on without one")
    return schedule.Settings(limits, cache, arguments.scheduler)


def _scan(
    inputs: Inputs, only: str | None, settings: schedule.Settings, baseline: Baseline | None
) -> tuple[Report, Sources]:
    allow_deep_recursion()
    reader = schedule.Reader(modules.key_of, modules.read)
    read, unread = schedule.read_units(inputs.units, reader, settings)
    failures = [*inputs.failures, *unread]
    if not read:
        raise _nothing_read(failures)
    try:
        base = CodeBase(read, settings.limits.timeout, only, settings.limits.memory)
    except InputError:  # the function that it misses may be in one of these
        _tell(failures)
        raise
    loops, functions = schedule.analyse(base, settings)
    sources = Sources()
    found = (
        annotate(loops, LOOP, sources, baseline),
        annotate(functions, FUNCTION, sources, baseline),
    )
    return Report(len(read), *found, failures, inputs.notes), sources


def _write(arguments: Namespace, report: Report, sources: Sources) -> None:
    saved = {}
    if arguments.out is not None:
        saved = folder.save_evidence(arguments.out, report)
        folder.commit(arguments.out, results(report, saved), saved)
    for path, form in ((arguments.sarif, sarif), (arguments.html, page)):
        if path is not None:
            write_text(path, form(report, sources))
    if arguments.json:
        sys.stdout.write(results(report, saved))
        _tell(report.failures)
    else:
        named = {key: fields["driver"] for key, fields in saved.items() if fields["driver"]}
        drivers = {key: os.path.join(arguments.out, name) for key, name in named.items()}
        sys.stdout.write(text(report, sources, drivers, with_proofs=not arguments.quiet))


def _exit_code(report: Report, fail_on: str | None) -> int:
    failing = report.failing(fail_on) if fail_on else []
    if not fail_on or not (failing or report.failures):
        return 0
    causes = [counted(len(failing), "finding")] if failing else []
    causes += [counted(len(report.failures), "unread file")] if report.failures else []
    sys.stdout.flush()
    _say(f"--fail-on {fail_on}: {' and '.join(causes)}")
    return 1


def _tell(failures: Iterable[Failure]) -> None:
    for failure in failures:
        _say(f"{failure_place(failure)}: {failure.cause}")


def _say(message: str) -> None:
    with contextlib.suppress(OSError):
        print(f"function-prover: {printable(message)}", file=sys.stderr)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _parser() -> tuple[Parser, list[str]]:
    """Also the names of the options that `prove` has too."""
    parser = Parser(
        prog="function-prover scan",
        usage="%(prog)s PATH... [options]",
        description="Tell of each loop and function whether it ends, under what condition, "
        "or on what input it hangs.",
    )
    add = parser.add_argument
    add(
        "paths", nargs="+", metavar="PATH", help="a C file, header, folder or compile_commands.json"
    )
    add("--function", metavar="NAME", help="only this function, taken as callable from outside")
    add("--exclude", action="append", default=[], metavar="GLOB", help="leave out these files")
    shared = add_compiler_options(parser.add_argument_group("meaning of the program").add_argument)

    group = parser.add_argument_group("limits and scale")
    add, wall, memory = group.add_argument, DEFAULT_TIMEOUT, DEFAULT_MEMORY
    shared += [
        add(
            "--timeout", type=float, default=wall, metavar="S", help=f"per loop (default {wall:g})"
        ),
        add(
            "--memory", type=int, default=memory, metavar="MB", help=f"likewise (default {memory})"
        ),
        add("--jobs", type=int, default=_cores(), metavar="N", help="workers (default: all cores)"),
    ]
    add("--scheduler", metavar="ADDRESS", help="prove on this Dask cluster")
    add = group.add_mutually_exclusive_group().add_argument
    add("--cache", metavar="DIR", help="default: ~/.cache/function-prover")
    add("--no-cache", action="store_true", help="neither read nor write a cache")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("-q", "--quiet", action="store_true", help="do not list the loops that end")
    add("-v", "--verbose", action="store_true", help="show the traceback of an internal error")
    add("--sarif", metavar="OUT.sarif", help="write SARIF 2.1.0")
    add("--html", metavar="OUT.html", help="write one page with each loop in its source")
    add("--out", metavar="DIR", help="keep the results, drivers and certificates here")
    add("--fail-on", choices=(HANGS, OPEN), help="exit with 1 for this or worse, or an unread file")
    add("--baseline", metavar="OLD.json", help="the earlier results, which --fail-on lets pass")
    return parser, [action.dest for action in shared]
