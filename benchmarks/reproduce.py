"""Fetch TPDB, repeat the published runs on it, and set the new results beside them.

scripts/reproduce OUT [c-integer] [c-general]      default: both
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import yaml

from benchmarks.summary import PUBLISHED, disputes, report
from function.bench.records import Record
from function.bench.store import read_campaign
from function.cli import bench, compare
from function.errors import InputError
from function.svcomp.properties import TERMINATION

FETCH = Path(__file__).resolve().parent.parent / "scripts/fetch-benchmarks"
FOLDERS = {"c-integer": "tpdb/C_Integer", "c-general": "tpdb/C"}


def write_tasks(suite: str, records: Sequence[Record], suites: Path, tasks: Path) -> Path:
    """A set of the published tasks with their labels: TPDB's names give few, and some wrongly."""
    tasks.mkdir(exist_ok=True)
    specification = tasks / "termination.prp"
    specification.write_text(f"{TERMINATION}\n")
    for record in records:
        definition = tasks / record.task
        source = Path(suites, FOLDERS[suite], *Path(record.task).parts[1:]).with_suffix(".c")
        if not source.is_file():
            raise InputError(f"is missing, so {record.task} cannot be repeated", str(source))
        posed: dict[str, object] = {
            "property_file": os.path.relpath(specification, definition.parent)
        }
        if record.expected:
            posed["expected_verdict"] = record.expected == "true"
        fields = {
            "format_version": "2.0",
            "input_files": os.path.relpath(source, definition.parent),
            "properties": [posed],
            "options": {"language": "C", "data_model": "LP64"},
        }
        definition.parent.mkdir(parents=True, exist_ok=True)
        definition.write_text(yaml.safe_dump(fields, sort_keys=False))
    listing = tasks / f"{suite}.set"
    listing.write_text("".join(f"{record.task}\n" for record in records))
    return listing


def reproduce(out: Path, suites: Sequence[str], published: Path) -> None:
    campaigns = {suite: read_campaign(str(published / suite)) for suite in suites}
    if subprocess.run([FETCH, "--into", out / "suites", "tpdb"]).returncode:
        raise InputError("TPDB could not be fetched")
    for suite, (run, records) in campaigns.items():
        listing = write_tasks(suite, records, out / "suites", out / "tasks")
        limits = f"--timeout={run['timeout_s']}", f"--parallel={run['parallel'] or 1}"
        bench.main([str(listing), "--out", str(out / suite), *limits, *run["options"]])
        print()
        compare.main([str(published / suite), str(out / suite), f"--html={out / suite}.html"])
        print()
    text = report([out / suite for suite in campaigns], disputes())
    (out / "results.md").write_text(text)
    print(text, end="")


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("out", type=Path, metavar="OUT", help="run again with it to resume")
    parser.add_argument("suites", nargs="*", metavar="SUITE")
    parser.add_argument("--published", type=Path, default=PUBLISHED, metavar="DIR")
    arguments = parser.parse_args()
    if not set(arguments.suites) <= FOLDERS.keys():
        parser.error(f"a suite is {' or '.join(FOLDERS)}")
    try:
        reproduce(arguments.out.resolve(), arguments.suites or list(FOLDERS), arguments.published)
    except (InputError, OSError) as error:
        parser.exit(2, f"reproduce: {error}\n")
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
