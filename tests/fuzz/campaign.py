"""Compare the prover's verdicts on generated programs with exhaustive exploration."""

import argparse
import functools
import itertools
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import function
from function.portfolio.schedules import ENGINES, FULL
from function.portfolio.worker import load_engine
from tests.fuzz.explorer import explore
from tests.fuzz.generator import generate


class Trial(NamedTuple):
    number: int
    expected: str
    verdict: str
    fault: str  # empty if nothing is amiss


def case(number):
    """A program and its verdict. Even numbers terminate and odd ones do not."""
    wanted = ("true", "false")[number % 2]
    programs = (generate(f"{number}.{attempt}") for attempt in itertools.count())
    return next(program for program in programs if explore(program) == wanted).text, wanted


def warm_up(engine=None):
    """Import the engines once, or each forked stage would do it again."""
    for stage in ENGINES.get(engine, FULL):
        load_engine(stage)


def trial(number, **options):
    text, expected = case(number)
    try:
        result = function.prove(text, **options)
    except (function.InputError, function.InternalError) as error:
        return Trial(number, expected, "error", str(error))
    faults = {
        "wrong verdict": result.verdict not in (expected, "unknown"),
        "rejected certificate": result.rejected,
        "crashed engine": result.crashes,
    }
    return Trial(number, expected, result.verdict, ", ".join(filter(faults.get, faults)))


def _arguments():
    parser = argparse.ArgumentParser(prog="fuzz-verdicts", description=__doc__)
    parser.add_argument("--count", type=int, default=5000, help="how many programs (5000)")
    parser.add_argument("--first", type=int, default=0, help="the first program's number (0)")
    parser.add_argument("--jobs", type=int, default=2, help="programs at a time (2)")
    parser.add_argument("--timeout", type=float, default=2, help="seconds for each (2)")
    parser.add_argument("--engine", choices=ENGINES, help="instead of the default portfolio")
    parser.add_argument("--show", type=int, metavar="NUMBER", help="only print this program")
    arguments = parser.parse_args()
    if not all(value > 0 for value in (arguments.count, arguments.jobs, arguments.timeout)):
        parser.error("--count, --jobs and --timeout must be positive")
    return arguments


def main():
    arguments = _arguments()
    if arguments.show is not None:
        text, expected = case(arguments.show)
        print(f"// expect: {expected.upper()}\n{text}", end="")
        return 0
    warm_up(arguments.engine)
    job = functools.partial(trial, timeout=arguments.timeout, engine=arguments.engine)
    started, tally, undecided, faults = time.monotonic(), Counter(), [], 0
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for done in pool.map(job, range(arguments.first, arguments.first + arguments.count)):
            tally[done.expected, done.verdict] += 1
            undecided += [done.number] * (done.verdict == "unknown")
            if done.fault:
                faults += 1
                print(f"program {done.number}: {done.fault}", flush=True)
    for (expected, verdict), count in sorted(tally.items()):
        print(f"expected {expected:5} got {verdict:7} {count:6}")
    if undecided:
        print("first undecided:", *undecided[:20])
    print(f"{arguments.count} programs, {faults} with faults, {time.monotonic() - started:.0f} s")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
