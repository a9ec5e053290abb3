"""Compare the prover's verdicts on generated programs with exhaustive exploration."""

import argparse
import functools
import importlib
import itertools
import pkgutil
import re
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import function
from function.driver.translation import translate
from function.options import Semantics
from function.portfolio.schedules import ENGINES, FULL
from function.portfolio.worker import load_engine
from tests.fuzz import pointer_generator, pointers
from tests.fuzz.explorer import explore
from tests.fuzz.generator import generate


class Trial(NamedTuple):
    number: int
    group: str  # what the exploration says
    verdict: str
    fault: str  # empty if nothing is amiss
    reason: str = ""


def case(number):
    """A program and its verdict. Even numbers terminate and odd ones do not."""
    wanted = ("true", "false")[number % 2]
    programs = (generate(f"{number}.{attempt}") for attempt in itertools.count())
    return next(program for program in programs if explore(program) == wanted).text, wanted


def warm_up(engine=None):
    """Import all that is needed once, or each forked stage would do it again."""
    for stage in ENGINES.get(engine, FULL):
        load_engine(stage)
    for package in ("function.audit", "function.report"):
        for module in pkgutil.iter_modules(importlib.import_module(package).__path__):
            importlib.import_module(f"{package}.{module.name}")
    translate(pointer_generator.generate(0).text, "f.c", Semantics(entry="f"))


def trial(number, **options):
    text, expected = case(number)
    try:
        result = function.prove(text, **options)
    except (function.InputError, function.InternalError) as error:
        return Trial(number, f"expected {expected}", "error", str(error))
    fault = "wrong verdict" * (result.verdict not in (expected, "unknown"))
    return Trial(
        number, f"expected {expected}", result.verdict, _faults(result, fault), result.reason
    )


def pointer_trial(number, folder, **options):
    generated = pointer_generator.generate(number)
    try:
        result = function.prove(generated.text, entry="f", **options)
    except (function.InputError, function.InternalError) as error:
        return Trial(number, "not explored", "error", str(error))
    fault, group = pointers.judge(generated, result, folder)
    verdict = result.verdict + " with a precondition" * bool(result.precondition)
    return Trial(number, group, verdict, _faults(result, fault), result.reason)


def _faults(result, fault):
    faults = {fault: fault, "rejected certificate": result.rejected, "crash": result.crashes}
    return ", ".join(filter(faults.get, faults))


def _shown(kind, number):
    if kind == "pointers":
        return f"// --entry f\n{pointer_generator.generate(number).text}"
    text, expected = case(number)
    return f"// expect: {expected.upper()}\n{text}"


def _arguments():
    parser = argparse.ArgumentParser(prog="fuzz-verdicts", description=__doc__)
    parser.add_argument(
        "--kind",
        choices=("programs", "pointers"),
        default="programs",
        help="whole programs (the default), or functions with pointer parameters, which need gcc",
    )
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
        print(_shown(arguments.kind, arguments.show), end="")
        return 0
    warm_up(arguments.engine)
    options = {"timeout": arguments.timeout, "engine": arguments.engine}
    started, tally, undecided, faults = time.monotonic(), Counter(), {}, 0
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(arguments.jobs) as pool:
        job = functools.partial(trial, **options)
        if arguments.kind == "pointers":
            job = functools.partial(pointer_trial, folder=folder, **options)
        for done in pool.map(job, range(arguments.first, arguments.first + arguments.count)):
            tally[done.group, done.verdict] += 1
            if done.verdict == "unknown":
                cause = re.sub(r"`.*?`|\d+", "_", done.reason).split(":")[0]
                undecided.setdefault(cause, []).append(done.number)
            if done.fault:
                faults += 1
                print(f"program {done.number}: {done.fault}", flush=True)
    for (group, verdict), count in sorted(tally.items()):
        print(f"{count:6} {group}: got {verdict}")
    for cause, numbers in sorted(undecided.items(), key=lambda item: -len(item[1]))[:5]:
        print(f"{len(numbers):6} undecided, {cause}; first:", *numbers[:20])
    print(f"{arguments.count} programs, {faults} with faults, {time.monotonic() - started:.0f} s")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
