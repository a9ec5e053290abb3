"""The tables of a comparison. The first two are Figure 8.2 of Urban's thesis (2015)."""

from __future__ import annotations

import statistics
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from function.bench.compare.entries import VERDICTS, Entry, Run
from function.bench.compare.matching import OTHER_FOLDER, RENAMED, SAME_FOLDER, Task, match
from function.bench.tables import Table, table

_THRESHOLDS = (0.1, 0.3, 1, 3, 10, 30, 100, 300, 900)
TIME_CAVEAT = "Times from different machines or limits are context, not a race."
_UNCONFIRMED_CAVEAT = (
    "A right answer whose witness was not confirmed is not solved; "
    "a run whose witnesses were never validated loses nothing by this."
)


class Comparison(NamedTuple):
    """Matched runs. The first is the one that the others are held against."""

    runs: Sequence[Run]
    tasks: Sequence[Task]
    scope: Sequence[Task]  # those that are counted
    clock: str  # "wall" or "cpu"

    def is_right(self, run: int, task: Task) -> bool:
        """Whether the run gives a verdict that does not contradict the task's label."""
        result = task.entries[run].result if run in task.entries else None
        return result in VERDICTS and task.expected in (None, result)

    def solves(self, run: int, task: Task) -> bool:
        """Whether the run is right, and its table does not say that the witness failed."""
        return self.is_right(run, task) and not task.entries[run].unconfirmed

    @property
    def has_unconfirmed(self) -> bool:
        """Whether the tables need their columns for unconfirmed answers."""
        return any(entry.unconfirmed for task in self.scope for entry in task.entries.values())

    def seconds(self, run: int, task: Task) -> float | None:
        """The run's time on the task, if its table has it."""
        entry = task.entries.get(run)
        return entry and (entry.wall if self.clock == "wall" else entry.cpu)

    def solved_times(self, run: int) -> list[float]:
        """The times of the tasks that the run solves, in rising order."""
        times = (self.seconds(run, task) for task in self.scope if self.solves(run, task))
        return sorted(time for time in times if time is not None)

    def shared_with(self, run: int) -> list[Task]:
        """The counted tasks that both the first run and this one have."""
        return [task for task in self.scope if 0 in task.entries and run in task.entries]

    @property
    def clock_name(self) -> str:
        """The clock as a title names it."""
        return "wall time" if self.clock == "wall" else "CPU time"


def compare(runs: Sequence[Run], clock: str = "wall", all_tasks: bool = False) -> Comparison:
    """Count the tasks that all runs have; every task if asked to, or if there are none."""
    tasks = match(runs)
    common = [task for task in tasks if len(task.entries) == len(runs)]
    return Comparison(runs, tasks, tasks if all_tasks or not common else common, clock)


def overview(comparison: Comparison) -> list[Table]:
    """The tables of figures."""
    return [make(comparison) for make in (_totals, _head_to_head, _within, _conflicts, _sources)]


def unmatched(comparison: Comparison) -> Table:
    """The tasks that some run lacks."""
    tools = [run.tool for run in comparison.runs]
    rows = [
        (task.name, ", ".join(tools[run] for run in task.entries))
        for task in comparison.tasks
        if len(task.entries) < len(tools)
    ]
    return table(f"Unmatched tasks ({len(rows)})", ("task", "only in"), rows)


def per_task(comparison: Comparison) -> Table:
    """Every result, in a layout that `compare` reads."""
    header = ["task", "expected"]
    for run in comparison.runs:
        header += [f"{run.tool} result", f"{run.tool} time", f"{run.tool} cpu"]
    rows = []
    for task in comparison.tasks:
        row = [task.name, (task.expected or "").upper()]
        for entry in map(task.entries.get, range(len(comparison.runs))):
            times = (entry.wall, entry.cpu) if entry else (None, None)
            row.append(_word(entry) if entry else "")
            row += ["" if time is None else f"{time:.4f}" for time in times]
        rows.append(row)
    return table("All results", header, rows)


def _word(entry: Entry) -> str:
    return entry.result.upper() + (" (unconfirmed)" if entry.unconfirmed else "")


def _totals(comparison: Comparison) -> Table:
    rows = []
    apart = comparison.has_unconfirmed
    for index, run in enumerate(comparison.runs):
        tasks = [task for task in comparison.scope if index in task.entries]
        results = Counter(task.entries[index].result for task in tasks)
        answers = results["true"] + results["false"]
        solved = sum(comparison.solves(index, task) for task in tasks)
        right = sum(comparison.is_right(index, task) for task in tasks)
        times = comparison.solved_times(index)
        averages = (statistics.fmean(times), statistics.median(times)) if times else (None, None)
        counts = len(tasks), answers, results["true"], results["false"], answers - right, solved
        failures = results["timeout"], results["error"]
        rows.append((run.tool, *counts, *failures, *averages, *[right - solved] * apart))
    counted = ("tasks", "answers", "TRUE", "FALSE", "wrong", "solved", "time-outs", "errors")
    anyone = sum(any(comparison.solves(run, t) for run in t.entries) for t in comparison.scope)
    note = f"Together they solve {anyone}. " if len(rows) > 1 else ""
    note += f"Mean and median {comparison.clock_name} of the solved tasks. {TIME_CAVEAT}"
    note += f" {_UNCONFIRMED_CAVEAT}" * apart
    header = ("tool", *counted, "mean s", "median s", *["unconfirmed"] * apart)
    return table(f"Totals on {_scope(comparison)}", header, rows, note)


def _scope(comparison: Comparison) -> str:
    count, total = len(comparison.scope), len(comparison.tasks)
    if count < total:
        return f"the {count} of {total} tasks that all tools have"
    if all(len(task.entries) == len(comparison.runs) for task in comparison.scope):
        return f"{count} tasks, all matched" if len(comparison.runs) > 1 else f"{count} tasks"
    return f"{count} tasks, which not all tools have"


def _head_to_head(comparison: Comparison) -> Table:
    rows = []
    apart = comparison.has_unconfirmed
    for index, run in enumerate(comparison.runs[1:], 1):
        tasks = comparison.shared_with(index)
        count = Counter((comparison.solves(0, t), comparison.solves(index, t)) for t in tasks)
        cases = (True, False), (False, True), (True, True), (False, False)
        leads = [_lead_by_witness(comparison, tasks, *pair) for pair in ((0, index), (index, 0))]
        rows.append((run.tool, len(tasks), *(count[case] for case in cases), *leads * apart))
    header = ["them", "tasks", "only us", "only them", "both", "neither"]
    header += ["only us: theirs unconfirmed", "only them: ours unconfirmed"] * apart
    return table(f"Solved by {comparison.runs[0].tool} (us) and by each other tool", header, rows)


def _lead_by_witness(comparison: Comparison, tasks: Sequence[Task], one: int, other: int) -> int:
    """How many tasks `one` alone solves although `other` has the right answer too."""
    alone = (t for t in tasks if comparison.solves(one, t) and not comparison.solves(other, t))
    return sum(comparison.is_right(other, task) for task in alone)


def _within(comparison: Comparison) -> Table:
    """The cactus plot as numbers."""
    times = {run.tool: comparison.solved_times(i) for i, run in enumerate(comparison.runs)}
    longest = max((each[-1] for each in times.values() if each), default=0.0)
    limits = _THRESHOLDS[: 1 + sum(limit < longest for limit in _THRESHOLDS)]
    rows = [
        (tool, *(sum(time <= limit for time in each) for limit in limits))
        for tool, each in times.items()
        if each
    ]
    header = ("tool", *(f"{limit} s" for limit in limits))
    return table(f"Solved within a {comparison.clock_name} of", header, rows, TIME_CAVEAT)


def _conflicts(comparison: Comparison) -> Table:
    rows = []
    for task in comparison.tasks:
        said = {
            verdict: ", ".join(
                comparison.runs[run].tool
                for run, entry in task.entries.items()
                if entry.result == verdict
            )
            for verdict in VERDICTS
        }
        if all(said[verdict] or task.expected == verdict for verdict in VERDICTS):
            label = task.expected and task.expected.upper()
            rows.append((task.name, label, said["true"] or None, said["false"] or None))
    header = ("task", "label", "TRUE from", "FALSE from")
    return table(f"Conflicting verdicts ({len(rows)})", header, rows)


def _sources(comparison: Comparison) -> Table:
    rows = []
    ways = SAME_FOLDER, OTHER_FOLDER, RENAMED
    for index, run in enumerate(comparison.runs):
        found = Counter(task.matched.get(index) for task in comparison.tasks if 0 in task.entries)
        counts = [found[way] for way in ways]
        matched = [*counts, len(run.entries) - sum(counts)] if index else [None] * 4
        rows.append((run.tool, len(run.entries), *matched, run.conditions or "not recorded"))
    header = ("tool", "tasks", *ways, "unmatched", "conditions")
    return table(f"Runs, and how their tasks match those of {rows[0][0]}", header, rows)
