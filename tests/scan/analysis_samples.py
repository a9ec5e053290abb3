"""The C files in `tests/programs/scan`, and the statuses that their comments expect.

A file there is scanned alone, and a folder as one code base. The line of each loop ends in
`// STATUS`, and that of a function may end in `// function STATUS`. After `ends-if:` comes the
condition, and after `open:` the cause. `hangs or open` is for code that does hang.
"""

import re
from pathlib import Path

SAMPLES = Path(__file__).parent.parent / "programs" / "scan"
_COMMENT = re.compile(r"// (function )?((?:ends|hangs|open).*)")
_UNFINISHED = ("time limit", "memory limit", "internal error")


def files_of(sample):
    return sorted(sample.rglob("*.[ch]")) if sample.is_dir() else [sample]


def expectations(sample):
    """By file and line, for the loops and for the functions."""
    loops, functions = {}, {}
    for path in files_of(sample):
        for number, line in enumerate(path.read_text().splitlines(), 1):
            if found := _COMMENT.search(line):
                (functions if found[1] else loops)[path.resolve(), number] = found[2]
    return loops, functions


def meets(entry, expected):
    if expected == "hangs or open":
        return entry.status in ("hangs", "open") and entry.cause not in _UNFINISHED
    detail = entry.cause if entry.status == "open" else entry.condition
    return expected in (f"{entry.status}: {detail}", entry.status.removeprefix("open"))
