"""The figures of stored campaigns as Markdown, with a row for each suite. Nothing is run.

.venv/bin/python -m benchmarks.summary [DIR...]      default: every folder of benchmarks/results
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from function.bench.records import Record
from function.bench.store import RUN_FILE, describe_run, read_campaign
from function.bench.summary import headline, summarise
from function.bench.tables import Table, as_markdown, table
from function.errors import InputError

PUBLISHED = Path(__file__).resolve().parent / "results"
DISPUTED = Path(__file__).resolve().parent / "disputed.md"


def report(folders: Sequence[Path], disputes: str) -> str:
    """The tables of `bench` over all `folders`, the totals first."""
    campaigns = {folder: read_campaign(str(folder)) for folder in folders}
    records = [record for _, found in campaigns.values() for record in found]
    if len({record[:2] for record in records}) < len(records):
        raise InputError("these campaigns share tasks: `function-prover compare` is for that")
    summary = summarise(records)
    rows = [
        (folder.resolve().name, run.get("build"), describe_run(run))
        for folder, (run, _) in campaigns.items()
    ]
    return as_markdown(
        [
            summary.totals._replace(note=f"{headline(records)}."),
            contradictions(records, disputes),
            summary.times,
            summary.engines,
            summary.faults,
            table("Conditions", ("campaign", "build", "run"), rows),
        ]
    )


def contradictions(records: Sequence[Record], disputes: str) -> Table:
    """A disputed label changes no figure: the task stays wrong, and this table says why."""
    named = re.findall(r"^#+ (\S+)$", disputes, re.MULTILINE)
    rows = [
        (r.task, r.expected.upper(), r.verdict.upper(), "yes" if r.task in named else "NO")
        for r in records
        if r.status == "wrong"
    ]
    header = ("task", "label", "verdict", "label disputed")
    note = f"They count as wrong above. The arguments are in benchmarks/{DISPUTED.name}."
    return table("Verdicts that contradict their label", header, rows, note)


def disputes() -> str:
    return DISPUTED.read_text() if DISPUTED.exists() else ""


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, metavar="DIR")
    stored = sorted(path.parent for path in PUBLISHED.glob(f"*/{RUN_FILE}"))
    try:
        if not (folders := parser.parse_args().folders or stored):
            raise InputError("holds no campaign", str(PUBLISHED))
        print(report(folders, disputes()), end="")
    except InputError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
