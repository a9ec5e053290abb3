"""Time `scan` on generated code bases of growing size: afresh, again, and after one edit.

.venv/bin/python -m benchmarks.scan_scaling [--files N...] [--markdown] [-- SCAN OPTIONS]
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from function.bench.measure import Measurement, measure
from function.bench.runner import PROVER
from function.bench.tables import Table, as_markdown, as_text, table

HEADER = "#include <stddef.h>\n#include <string.h>\nstruct buffer { char *data; size_t size; };\n"
LOOPS_IN_A_FILE = 3
_LIMIT = 3600  # seconds


def source(index: int, step: int = 1) -> str:
    """The files call one another as a binary tree. No two are alike, so no answer is shared."""
    callee = f"count{(index - 1) // 2}" if index else "external"
    return f"""#include "common.h"
int {callee}(const struct buffer *b, int n);
static int digits(unsigned n) {{
  int d = 0;
  while (n > {index}u) {{ n /= 10; d++; }}
  return d;
}}
int count{index}(const struct buffer *b, int n) {{
  int found = 0;
  for (size_t i = 0; i < b->size; i++) found += b->data[i] == {index % 100 + 1};
  for (int i = {index}; i < n; i += {step}) found += digits(i);
  return found + {callee}(b, n);
}}
"""


def time_scans(files: int, options: Sequence[str]) -> tuple[list[Measurement], int]:
    """The three runs, and how many loops the first proved."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "src")
        folder.mkdir()
        (folder / "common.h").write_text(HEADER)
        for index in range(files):
            (folder / f"f{index}.c").write_text(source(index))
        command = [*PROVER, "scan", str(folder), "--json", f"--cache={scratch}/cache", *options]
        runs = [measure(command, _LIMIT), measure(command, _LIMIT)]
        (folder / f"f{files // 2}.c").write_text(source(files // 2, step=2))
        runs.append(measure(command, _LIMIT))
    for run in runs:
        if run.killed or run.code != 0 or not json.loads(run.stdout)["complete"]:
            sys.exit(f"scan_scaling: the scan of {files} files failed: {run.stderr.strip()}")
    return runs, json.loads(runs[0].stdout)["totals"]["loops"]["ends"]


def scaling(sizes: Sequence[int], options: Sequence[str]) -> Table:
    rows = []
    previous = None
    for files in sizes:
        (first, again, edited), proved = time_scans(files, options)
        growth = (first.wall / previous.wall, first.cpu / previous.cpu) if previous else (None,) * 2
        loops = f"{proved} of {LOOPS_IN_A_FILE * files}"
        later = again.wall, edited.wall, first.peak_bytes >> 20
        rows.append((files, loops, first.wall, first.cpu, *growth, *later))
        previous = first
    header = ("files", "loops proved", "wall s", "CPU s", "wall / previous", "CPU / previous")
    return table("Scaling of scan", (*header, "again s", "after an edit s", "peak MB"), rows)


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--files", type=int, nargs="+", default=[20, 200], metavar="N")
    parser.add_argument("--markdown", action="store_true", help="print the table as Markdown")
    split = argv.index("--") if "--" in argv else len(argv)
    arguments = parser.parse_args(argv[:split])
    if min(arguments.files) < 1:
        parser.error("--files must be at least 1")
    found = [scaling(arguments.files, argv[split + 1 :])]
    sys.stdout.write(as_markdown(found) if arguments.markdown else as_text(found))


if __name__ == "__main__":
    main(sys.argv[1:])
