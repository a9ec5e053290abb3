"""`function-prover bench`: a campaign over sets of tasks."""

from __future__ import annotations

import functools
import os
import sys
from argparse import Action, Namespace
from collections.abc import Iterator, Sequence

from function.bench.campaign import Executor, run_campaign, run_locally
from function.bench.cluster import run_on_cluster
from function.bench.runner import PATH_FLAGS, Settings
from function.bench.store import describe_run, open_store
from function.bench.suite import collect
from function.bench.summary import headline, summarise
from function.bench.tables import as_text, printable
from function.cli.arguments import Parser, add_analysis_options
from function.errors import InputError
from function.options import parse_options
from function.svcomp.properties import read_property

DEFAULT_TIMEOUT = 10.0


def main(argv: list[str]) -> int:
    """Run what has no result yet, and print the summary of all the tasks that were named."""
    parser, shared = _parser()
    arguments = parser.parse_intermixed_args(argv)
    if arguments.scheduler is not None and arguments.parallel is not None:
        parser.error("--parallel does not go with --scheduler: the workers' threads set it")
    if arguments.parallel is not None and arguments.parallel < 1:
        parser.error("--parallel must be at least 1")
    if arguments.timeout is None and arguments.cpu_time is None:
        arguments.timeout = DEFAULT_TIMEOUT
    options = parse_options({action.dest: getattr(arguments, action.dest) for action in shared})
    settings = Settings(options.limits.timeout, tuple(_passed_on(shared, arguments)))
    if options.property is not None and not read_property(options.property).termination:
        raise InputError("is not the termination property", options.property)
    jobs = collect(arguments.sets)
    parallel, execute = _executor(arguments, settings)
    with open_store(arguments.out, settings, parallel) as store:
        records = run_campaign(jobs, store, execute)
    tables, conditions = as_text(summarise(records)), printable(describe_run(store.run))
    sys.stdout.write(f"{tables}\n{conditions}\n{headline(records)}\n")
    return 0


def _executor(arguments: Namespace, settings: Settings) -> tuple[int | None, Executor]:
    if arguments.scheduler is not None:
        address = arguments.scheduler
        return None, functools.partial(run_on_cluster, settings=settings, address=address)
    parallel = arguments.parallel or 1
    return parallel, functools.partial(run_locally, settings=settings, parallel=parallel)


def _passed_on(shared: Sequence[Action], arguments: Namespace) -> Iterator[str]:
    """The prover's flags in one fixed order and spelling, so that a campaign can be recognised."""
    for action in shared:
        flag, value = action.option_strings[0], getattr(arguments, action.dest)
        if value is None or action.dest == "timeout":
            continue
        if action.nargs == 0:
            yield flag if value else action.option_strings[-1]  # which starts with `--no-`
        else:
            for each in value if isinstance(value, list) else [value]:
                searched = flag == "-include" and not os.path.isfile(each)  # like a header
                is_path = flag in PATH_FLAGS and not searched
                yield f"{flag}={os.path.abspath(each) if is_path else each}"


def _parser() -> tuple[Parser, list[Action]]:
    parser = Parser(
        prog="function-prover bench",
        usage="%(prog)s SET... --out DIR [--parallel N | --scheduler ADDRESS] [prover options]",
        description="Prove each task in a fresh process. The prover's options and limits apply to "
        "each task: --jobs is the number of engines racing on one task, and --parallel the number "
        "of tasks at a time. Run the same command again to resume.",
    )
    add = parser.add_argument
    add("sets", nargs="+", metavar="SET", help="a .set, .yml, .c or .i file, or a folder of tasks")
    add("--out", required=True, metavar="DIR", help="the folder for results.csv and run.json")
    add("--parallel", type=int, metavar="N", help="tasks at a time on this machine (default 1)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    shared = add_analysis_options(parser)
    timeout = next(action for action in shared if action.dest == "timeout")
    timeout.help = f"wall time (default {DEFAULT_TIMEOUT:g})"
    return parser, shared
