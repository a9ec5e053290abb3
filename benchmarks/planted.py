"""Plant seeded faults in the loops of real libraries, and list the mutants that are still `ends`.

.venv/bin/python -m benchmarks.planted LIBRARIES.csv DIR [--count N] [--seed N] [--timeout S]

Each row of the table has a `repo`, whose last part names its checkout in DIR, its compiler's
`flags` and its `files`. A mutant drops a step or weakens a test. Not each of them hangs, so those
that are listed have to be read. A copy of each library gets all its mutants at once, at most one
in a function, so that it is read once. Nothing of it is built or run.
"""

from __future__ import annotations

import argparse
import csv
import random
import re
import shlex
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from function.errors import InternalError
from function.portfolio.supervisor import LimitError, allow_deep_recursion, supervise
from function.scan.analysis import modules
from function.scan.analysis.codebase import CodeBase, Job
from function.scan.analysis.inquiry import load_engines
from function.scan.compiler_flags import read_flags
from function.scan.records import ENDS, Failure, Unit
from function.solver.budget import Deadline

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
_DIRECTIVE = re.compile(r"(?m)^[ \t]*#(?:\\\r?\n|.)*")
_BUDGETS = 10  # those of a scan with its default time limit
_MEMORY = 2000  # MB
_SPARE = 1.3  # mutants for each that is wanted, since the preprocessor leaves some loops out


class Mutant(NamedTuple):
    folder: Path
    file: str
    line: int  # of its loop
    start: int  # in the file's text
    end: int
    new: str


def _text(path: Path) -> str:
    return path.read_bytes().decode("latin-1")


def _closing(code: str, opening: int) -> int:
    depth = 0
    for bracket in re.compile(r"[(){}]").finditer(code, opening):
        depth += 1 if bracket[0] in "({" else -1
        if depth == 0:
            return bracket.start()
    return len(code)


def _statement_end(code: str, start: int) -> int:
    """Of a statement's first block, or else its first semicolon."""
    found = re.compile(r"[({;]").search(code, start)
    if found is None or found[0] == ";":
        return found.end() if found else len(code)
    end = _closing(code, found.start()) + 1
    return end if found[0] == "{" else _statement_end(code, end)


def _loops(code: str, start: int, end: int) -> Iterator[tuple[int, int, tuple[int, int]]]:
    """Where each loop starts and ends, and where its condition does."""
    tails = set()
    for head in re.compile(r"\b(for|while|do)\b").finditer(code, start, end):
        last = _statement_end(code, head.end())
        opening = code.find("(", last if head[0] == "do" else head.end())
        closing = _closing(code, opening)
        if head[0] == "for":
            test = code.find(";", opening) + 1, code.rfind(";", opening, closing)
            yield head.start(), last, test
        elif opening not in tails:
            tails.add(opening)
            yield head.start(), max(last, closing), (opening + 1, closing)


def _edits(code: str, start: int, end: int, test: tuple[int, int]) -> list[tuple[int, int, str]]:
    """Of the steps, those on a name in the condition, or all if that has none."""
    tested = set(re.findall(r"[A-Za-z_]\w*", code[slice(*test)]))
    steps = [
        (*found.span("old"), new)
        for pattern, new in _STEPS
        for found in re.compile(pattern).finditer(code, start, end)
        if not tested or re.findall(r"\w+", found["name"])[-1] in tested
    ]
    tests = [
        (*found.span("old"), new)
        for pattern, new in _TESTS
        for found in re.compile(pattern).finditer(code, *test)
    ]
    return steps + tests


def mutants(folder: Path, file: str, rng: random.Random) -> Iterator[Mutant]:
    """One for each function that has a loop to mutate."""
    code = _text(folder / file)
    for pattern in (_NO_CODE, _DIRECTIVE):
        code = pattern.sub(lambda found: re.sub(r".", " ", found[0]), code)
    end = 0
    while body := re.compile(r"\)\s*(\{)").search(code, end):
        end = _closing(code, body.start(1))
        loops = [(loop[0], _edits(code, *loop)) for loop in _loops(code, body.end(), end)]
        if loops := [(at, edits) for at, edits in loops if edits]:
            at, edits = rng.choice(loops)
            yield Mutant(folder, file, code.count("\n", 0, at) + 1, *rng.choice(edits))


def planted(row: dict[str, str], folder: Path, chosen: Sequence[Mutant], copy: Path) -> CodeBase:
    shutil.copytree(folder, copy, ignore=shutil.ignore_patterns(".*"))
    for mutant in sorted((m for m in chosen if m.folder == folder), key=lambda m: -m.start):
        text = _text(path := copy / mutant.file)
        path.write_bytes((text[: mutant.start] + mutant.new + text[mutant.end :]).encode("latin-1"))
    flags, _ = read_flags(shlex.split(row["flags"]), lambda path: str(copy / path))
    read = []
    for file in row["files"].split():
        if isinstance(module := modules.read(Unit(str(copy / file), flags)), Failure):
            sys.exit(f"planted: {folder / file}, as mutated: {module.cause}")
        read.append(module)
    return CodeBase(read, _BUDGETS)


def status_of(base: CodeBase, job: Job, timeout: float) -> str:
    """Of the loop's own rounds: an inner loop that is open does not hide a proof."""
    end = Deadline.after(timeout)

    def search() -> str:
        entry = base.search(job, end)
        return "time limit" if entry.cause == "time limit" else entry.status

    try:
        return str(supervise(search, end.at + 1, _MEMORY))
    except LimitError:
        return "time limit"
    except InternalError as error:
        return f"internal error ({error})"


def described(mutant: Mutant) -> str:
    text = _text(mutant.folder / mutant.file)
    before, after = text[: mutant.start], text[mutant.end :].partition("\n")[0]
    edit = f"[{text[mutant.start : mutant.end]} => {mutant.new}]"
    shown = (before.rpartition("\n")[2] + edit + after).strip()
    line = before.count("\n") + 1
    return f"{mutant.folder.name}/{mutant.file}:{mutant.line}: at line {line}: {shown}"


def statuses(arguments: argparse.Namespace, scratch: Path) -> Iterator[tuple[Mutant, str]]:
    table = csv.DictReader(arguments.table.read_text().splitlines())
    if not {"repo", "flags", "files"} <= set(table.fieldnames or ()):
        sys.exit(f"planted: {arguments.table} needs the columns repo, flags and files")
    rows = {arguments.checkouts / row["repo"].rpartition("/")[2]: row for row in table}
    rng = random.Random(arguments.seed)
    files = [(folder, file) for folder, row in rows.items() for file in row["files"].split()]
    possible = [mutant for folder, file in files for mutant in mutants(folder, file, rng)]
    chosen = rng.sample(possible, min(len(possible), round(_SPARE * arguments.count)))

    @cache
    def library(folder: Path) -> tuple[CodeBase, list[Job]]:
        base = planted(rows[folder], folder, chosen, scratch / folder.name)
        return base, [job for job in base.jobs({}) if job.subject.loop is not None]

    for mutant in chosen:
        base, jobs = library(mutant.folder)
        place = str(scratch / mutant.folder.name / mutant.file), mutant.line
        if job := next((job for job in jobs if (job.file, job.line) == place), None):
            yield mutant, status_of(base, job, arguments.timeout)


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("table", type=Path, metavar="LIBRARIES.csv")
    parser.add_argument("checkouts", type=Path, metavar="DIR")
    parser.add_argument("--count", type=int, default=100, metavar="N")
    parser.add_argument("--seed", type=int, default=1, metavar="N")
    parser.add_argument("--timeout", type=float, default=30, metavar="S", help="for each loop")
    arguments = parser.parse_args(argv)
    if arguments.count < 1:
        parser.error("--count must be at least 1")
    allow_deep_recursion()
    load_engines()
    counts: Counter[str] = Counter()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            for mutant, status in islice(statuses(arguments, Path(scratch)), arguments.count):
                counts[status] += 1
                stream = sys.stdout if status == ENDS else sys.stderr
                print(f"{status}: {described(mutant)}", file=stream, flush=True)
    except OSError as error:
        sys.exit(f"planted: {error}")
    if not counts:
        sys.exit("planted: no loop could be mutated")
    print(f"{counts.total()} mutants:", ", ".join(f"{n} {s}" for s, n in sorted(counts.items())))


if __name__ == "__main__":
    main(sys.argv[1:])
