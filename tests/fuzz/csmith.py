"""Hold the translation against gcc on the programs of Csmith (Yang, Chen, Eide and Regehr 2011).

The final values of all globals are compared, in the inlined and in the modular translation.
"""

import argparse
import functools
import gc
import itertools
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from function.errors import InputError, UnsupportedError
from function.frontend.load import Lowered, Source
from function.ir.program import Havoc, Origin
from function.options import Semantics
from tests.fuzz.ternary import UNKNOWN, TernaryMachine, UnknownBranchError

OPTIONS = (
    "--concise --no-argc --max-funcs 3 --max-block-depth 3 --max-block-size 3 "
    "--max-expr-complexity 4 --max-array-dim 2 --max-array-len-per-dim 3 "
    "--max-struct-fields 5 --max-union-fields 3"
)
SIZES = range(2500, 9000)  # characters: smaller programs do next to nothing, larger ones are slow
LONGEST_RUN = 100_000  # blocks and marks
WRAPPERS = """
#include <limits.h>
#include <stdint.h>
#define STATIC static
#define FUNC_NAME(x) safe_##x
#define UNDEFINED(x) (x)
#define LOG_INDEX
#define LOG_EXEC
#include <csmith/safe_math.h>
"""
TYPES = "".join(
    f"typedef signed {name} int{bits}_t; typedef unsigned {name} uint{bits}_t;\n"
    for name, bits in (("char", 8), ("short", 16), ("int", 32), ("long", 64))
)
NATIVE = """
int printf(const char *, ...), ualarm(int, int);
#define __VERIFIER_nondet_int() printf("%llu\\n", shown)
__attribute__((constructor)) static void limit(void) { ualarm(100000, 0); }
"""
SHOW = r"{ shown = \1; __VERIFIER_nondet_int(); }"  # the interpreter stops at each input
DECLARATION = "int __VERIFIER_nondet_int(void);\n"
WRAP = Semantics(signed_overflow="wrap")
AGREES, DISAGREES = "agrees", "disagrees"


class Comparison(NamedTuple):
    outcome: str
    equal: int = 0  # values
    inexact: int = 0
    detail: str = ""


def _output(command, text=None, folder=None):
    return subprocess.run(
        command, input=text, cwd=folder, capture_output=True, text=True, check=True
    ).stdout


@functools.cache
def _wrappers():
    """Csmith's functions for arithmetic without undefined behaviour, by name."""
    text = _output(["gcc", "-E", "-P", "-"], WRAPPERS)
    found = re.finditer(r"^static \w+\s+(safe_\w+)\s*\(.*?^}\n", text, re.S | re.M)
    return {match[1]: match[0] for match in found}


def generate(seed, folder):
    """A program that needs no header and puts its results in `shown`; None if its size is off."""
    text = _output(["csmith", "--seed", str(seed), *OPTIONS.split()], folder=folder)
    if len(text) not in SIZES:
        return None
    used = "".join(_wrappers()[name] for name in sorted(set(re.findall(r"\bsafe_\w+", text))))
    text = text.replace('#include "csmith.h"', TYPES + used)
    text = re.sub(r'transparent_crc\((.*), ".*', SHOW, text)
    text = text.replace("int print_hash_value = 0;", "unsigned long long shown;")
    text = re.sub(r"platform_main_end.*", SHOW.replace(r"\1", "0"), text)
    return re.sub(r".*(print_hash_value|platform_main_begin|crc32_gentab).*\n", "", text)


def native_values(text, folder):
    """None if the program does not end soon."""
    _output(["gcc", "-w", "-fwrapv", "-pipe", "-xc", "-", "-o", "p"], NATIVE + text, folder)
    try:
        return [int(line) for line in _output([Path(folder) / "p"]).split()]
    except subprocess.CalledProcessError:
        return None


def compare(program, expected):
    machine, values = TernaryMachine(program), []
    shown = [variable for variable, symbol in program.symbols.items() if symbol.text == "shown"]
    try:
        for steps, event in enumerate(machine.run()):
            if steps > LONGEST_RUN:
                return Comparison("too long for the interpreter")
            if isinstance(event, Havoc) and event.origin is Origin.INPUT:
                values += [machine.state[v] for v in shown if v in machine.state]
    except UnknownBranchError:
        return Comparison("branches on an inexact value")
    if len(values) != len(expected):
        return Comparison(DISAGREES, detail=f"{len(values)} values, not {len(expected)}: a cut?")
    for index, (value, wanted) in enumerate(zip(values, expected, strict=True)):
        if value is not UNKNOWN and value != wanted:
            return Comparison(DISAGREES, detail=f"value {index} is {value}, not {wanted}")
    inexact = values.count(UNKNOWN)
    equal = len(values) - inexact - 1  # the last one only marks the end
    return Comparison(AGREES if equal else "has no exact value", equal, inexact)


def trial(seed, folder):
    text = generate(seed, folder)
    if text is None:
        return Comparison("skipped for its size")
    expected = native_values(text, folder)
    if expected is None:
        return Comparison("does not end under gcc")
    try:
        source = Source(DECLARATION + text, "p.c", WRAP)
        for modular in (False, True):
            result = compare(Lowered(source, WRAP._replace(modular=modular)).link(), expected)
            if result.outcome != AGREES:
                break
    except (InputError, UnsupportedError) as refusal:
        return Comparison("refused", detail=str(refusal))
    return result._replace(detail=result.detail and "modular: " * modular + result.detail)


def _arguments():
    parser = argparse.ArgumentParser(prog="check-csmith", description=__doc__)
    parser.add_argument("--count", type=int, default=1000, help="programs to compare (1000)")
    parser.add_argument("--first", type=int, default=0, help="the first seed (0)")
    parser.add_argument("--show", type=int, metavar="SEED", help="only print this program")
    arguments = parser.parse_args()
    if arguments.count <= 0 or arguments.first < 0:
        parser.error("--count must be positive, and --first not negative")
    try:
        is_installed = shutil.which("csmith") and _wrappers()
    except (OSError, subprocess.CalledProcessError):
        is_installed = False
    if not is_installed:
        parser.error("this needs gcc, csmith and its headers (Debian: csmith, libcsmith-dev)")
    return arguments


def _campaign(first, count, folder):
    """Whether `count` programs agree, and none is refused. Few may be beyond comparing."""
    started, tally, equal, inexact = time.monotonic(), Counter(), 0, 0
    for seed in itertools.islice(itertools.count(first), 20 * count + 100):
        result = trial(seed, folder)
        tally[result.outcome] += 1
        equal, inexact = equal + result.equal, inexact + result.inexact
        if result.detail:
            print(f"seed {seed} {result.outcome}: {result.detail}", flush=True)
        if tally[AGREES] + tally[DISAGREES] == count:
            break
    for outcome, programs in tally.most_common():
        print(f"{programs:6} {outcome}")
    print(f"seeds {first} to {seed}: {equal} values equal, {inexact} inexact", end=", ")
    print(f"{tally[DISAGREES]} disagreements, {time.monotonic() - started:.0f} s")
    return tally[AGREES] == count and not tally["refused"]


def main():
    arguments = _arguments()
    gc.set_threshold(100_000)
    with tempfile.TemporaryDirectory() as folder:
        if arguments.show is None:
            return int(not _campaign(arguments.first, arguments.count, folder))
        text = generate(arguments.show, folder)
    print(DECLARATION + text if text else "// skipped for its size")
    return 0


if __name__ == "__main__":
    sys.exit(main())
