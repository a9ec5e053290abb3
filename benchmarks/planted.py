"""Plant seeded faults in the loops of real libraries, and list the mutants that are still `ends`.

.venv/bin/python -m benchmarks.planted LIBRARIES.csv DIR [--count N] [--seed N] [--timeout S]

Each row of the table has a `repo`, whose last part names its checkout in DIR, its compiler's
`flags` and its `files`. A mutant drops a step or weakens a test. Not each of them hangs, so those
that are listed have to be read. The checkouts are copied, and nothing of them is built or run.
"""

from __future__ import annotations

import argparse
import contextlib
import csv
import random
import re
import shlex
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from function.frontend.codebase.modules import Loop, Module
from function.portfolio.supervisor import allow_deep_recursion
from function.scan.analysis import modules
from function.scan.analysis.codebase import CodeBase
from function.scan.compiler_flags import read_flags
from function.scan.records import ENDS, Failure, Unit

_NO_CODE = re.compile(r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""", re.DOTALL)
_PATH = r"\w+(?:(?:->|\.)\w+)*"
_STEPS = (  # the group `old` is replaced, and `name` is what the step changes
    (rf"(?P<name>{_PATH})\s*(?P<old>\+\+|--)", ""),
    (rf"(?P<old>\+\+|--)\s*(?P<name>{_PATH})", ""),
    (rf"(?P<name>{_PATH})\s*(?:\+|-|>>|<<)(?P<old>=)", "= 0 &&"),
    (rf"(?P<name>{_PATH})\s*(?P<old>/=)", "*= 1 ||"),
    (rf"(?P<name>{_PATH})\s*=\s*(?P=name)(?P<old>(?:->\w+)+)(?=\s*[;,)])", ""),
)
_TESTS = (
    (r"(?<!<)(?P<old><)(?![<=])", "<="),
    (r"(?<![->])(?P<old>>)(?![>=])", ">="),
    (r"(?P<old>&&)", "||"),
)
_BROKEN = "not C"


class Library(NamedTuple):
    folder: Path
    modules: list[Module]


class Mutant(NamedTuple):
    library: Library
    module: int
    function: str
    loop: Loop
    start: int  # in the text of the loop's file
    end: int
    new: str


def _closing(code: str, opening: int) -> int:
    depth = 0
    for bracket in re.compile(r"[(){}]").finditer(code, opening):
        depth += 1 if bracket[0] in "({" else -1
        if depth == 0:
            return bracket.start()
    return len(code)


def _test(code: str, start: int, end: int) -> tuple[int, int]:
    """Where the condition of the loop between `start` and `end` stands."""
    keyword = code.rfind("while", start, end) if code.startswith("do", start) else start
    opening = code.find("(", keyword)
    closing = _closing(code, opening)
    if code.startswith("for", start):
        return code.find(";", opening) + 1, code.rfind(";", opening, closing)
    return opening + 1, closing


def edits(text: str, loop: Loop) -> Iterator[tuple[int, int, str]]:
    """Of the steps, those on a name in the condition, or all if that has none."""
    code = _NO_CODE.sub(lambda found: re.sub(r".", " ", found[0]), text)
    lines = [0, *(found.end() for found in re.finditer(r"\n|\Z", code))]
    keyword = re.compile(r"\b(for|while|do)\b")
    heads = list(keyword.finditer(code, lines[loop.span.line - 1], lines[loop.span.line]))
    if not heads:  # a macro or a label
        return
    start, end = heads[0].start(), lines[loop.span.last_line]
    test = _test(code, start, end)
    tested = set(re.findall(r"[A-Za-z_]\w*", code[slice(*test)]))
    for pattern, new in _STEPS:
        for found in re.compile(pattern).finditer(code, start, end):
            if not tested or re.findall(r"\w+", found["name"])[-1] in tested:
                yield *found.span("old"), new
    for pattern, new in _TESTS:
        yield from (
            (*found.span("old"), new) for found in re.compile(pattern).finditer(code, *test)
        )


def _text(path: Path) -> str:
    return path.read_bytes().decode("latin-1")


def load(row: dict[str, str], checkouts: Path, scratch: Path) -> Library:
    name = row["repo"].rpartition("/")[2]
    folder = shutil.copytree(checkouts / name, scratch / name, ignore=shutil.ignore_patterns(".*"))
    flags, _ = read_flags(shlex.split(row["flags"]), str)
    read = []
    with contextlib.chdir(folder):
        for path in row["files"].split():
            if isinstance(module := modules.read(Unit(path, flags)), Failure):
                sys.exit(f"planted: {checkouts / name / path}: {module.cause}")
            read.append(module)
    return Library(folder, read)


def mutants(libraries: Sequence[Library], rng: random.Random) -> list[Mutant]:
    """One for each loop that can be mutated, in random order."""
    found = []
    for library in libraries:
        for number, module in enumerate(library.modules):
            text = _text(library.folder / module.path)
            for name, definition in module.definitions.items():
                for loop in definition.loops:
                    is_own = loop.span.file == module.path and not loop.obstacle
                    if is_own and (possible := list(edits(text, loop))):
                        found.append(Mutant(library, number, name, loop, *rng.choice(possible)))
    rng.shuffle(found)
    return found


def status_of(mutant: Mutant, timeout: float) -> str:
    """Only the mutated file is read again, and only the jobs of the loop and its inner ones run."""
    folder, read = mutant.library.folder, list(mutant.library.modules)
    old = read[mutant.module]
    text = _text(path := folder / old.path)
    with contextlib.ExitStack() as stack:
        stack.enter_context(contextlib.chdir(folder))
        stack.callback(path.write_bytes, text.encode("latin-1"))
        path.write_bytes((text[: mutant.start] + mutant.new + text[mutant.end :]).encode("latin-1"))
        if isinstance(module := modules.read(Unit(old.path, old.flags)), Failure):
            return _BROKEN
        read[mutant.module] = module
        base = CodeBase(read, timeout)
        jobs = {
            job.subject.loop: job
            for job in base.jobs({})
            if job.subject.function == (mutant.module, mutant.function)
        }
        for number in (mutant.loop.number, *mutant.loop.nested):
            if number not in jobs:
                return _BROKEN
            entry = base.run(jobs[number])
            if entry.status != ENDS:
                return "time limit" if entry.cause == "time limit" else entry.status
    return ENDS


def described(mutant: Mutant) -> str:
    folder, span = mutant.library.folder, mutant.loop.span
    text = _text(folder / span.file)
    before, after = text[: mutant.start], text[mutant.end :].partition("\n")[0]
    edit = f"[{text[mutant.start : mutant.end]} => {mutant.new}]"
    shown = (before.rpartition("\n")[2] + edit + after).strip()
    line = before.count("\n") + 1
    return f"{folder.name}/{span.file}:{span.line}: {mutant.function}, line {line}: {shown}"


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("table", type=Path, metavar="LIBRARIES.csv")
    parser.add_argument("checkouts", type=Path, metavar="DIR")
    parser.add_argument("--count", type=int, default=100, metavar="N")
    parser.add_argument("--seed", type=int, default=1, metavar="N")
    parser.add_argument("--timeout", type=float, default=10, metavar="S", help="for each loop")
    arguments = parser.parse_args(argv)
    allow_deep_recursion()
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        try:
            rows = list(csv.DictReader(arguments.table.read_text().splitlines()))
            libraries = [load(row, arguments.checkouts, Path(scratch)) for row in rows]
        except OSError as error:
            sys.exit(f"planted: {error}")
        except KeyError as error:
            sys.exit(f"planted: {arguments.table} has no column {error}")
        for mutant in mutants(libraries, random.Random(arguments.seed)):
            if counts.total() == arguments.count:
                break
            if (status := status_of(mutant, arguments.timeout)) != _BROKEN:
                counts[status] += 1
                stream = sys.stdout if status == ENDS else sys.stderr
                print(f"{status}: {described(mutant)}", file=stream, flush=True)
    print(f"{counts.total()} mutants:", ", ".join(f"{n} {s}" for s, n in sorted(counts.items())))


if __name__ == "__main__":
    main(sys.argv[1:])
