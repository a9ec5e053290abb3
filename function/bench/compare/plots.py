"""Cactus and scatter plots."""

from __future__ import annotations

from function.bench.compare.comparison import TIME_CAVEAT, Comparison
from function.bench.compare.matching import Task
from function.bench.compare.svg import COLOURS, INK, Chart, count_axis, time_axis

_DASHES = ("none", "6 3", "2 3")
_CHARACTER_WIDTH = 7
_UNSOLVED = 14  # how far outside the frame the unsolved tasks lie
_VERDICT_COLOURS = {"true": COLOURS[0], "false": COLOURS[1]}


def cactus(comparison: Comparison) -> str:
    """For each tool, the time within which it solves each of its n fastest tasks."""
    curves = [(run.tool, comparison.solved_times(i)) for i, run in enumerate(comparison.runs)]
    labels = [f"{tool} ({len(times) or 'no times'})" for tool, times in curves]
    x = count_axis("tasks solved", max(len(times) for _, times in curves))
    title = f"{comparison.clock_name} per task (s)"
    y = time_axis(title, [time for _, times in curves for time in times])
    size = 520, max(320, 20 * len(curves))
    margin = 56 + _CHARACTER_WIDTH * max(map(len, labels))
    chart = Chart(f"Solved, of {len(comparison.scope)} tasks", x, y, size, margin)
    chart.footnote(TIME_CAVEAT)
    for index, (label, (_, times)) in enumerate(zip(labels, curves, strict=True)):
        colour = COLOURS[index % len(COLOURS)]
        dashes = _DASHES[index // len(COLOURS) % len(_DASHES)]
        style = {"stroke_width": 1.6 if index else 2.6, "stroke_dasharray": dashes}
        points = [(chart.x(count), chart.y(time)) for count, time in enumerate(times, 1)]
        chart.line(points, colour, **style)
        if points:
            chart.add("circle", tip=label, cx=points[-1][0], cy=points[-1][1], r=3, fill=colour)
        height = chart.top + 8 + 20 * index
        chart.line([(chart.right + 14, height), (chart.right + 38, height)], colour, **style)
        chart.add("text", label, x=chart.right + 44, y=height + 4)
    return chart.svg()


def scatter(comparison: Comparison, other: int) -> str:
    """The first tool's time against another's, task by task (Urban 2015, Figure 8.3)."""
    us, them = comparison.runs[0].tool, comparison.runs[other].tool
    times = comparison.solved_times(0) + comparison.solved_times(other)
    x, y = (time_axis(f"{tool} (s)", times) for tool in (us, them))
    chart = Chart(f"{them}: {comparison.clock_name}", x, y, (320, 320), margin=104)
    chart.footnote(TIME_CAVEAT)
    chart.line([(chart.left, chart.bottom), (chart.right, chart.top)], INK, stroke_dasharray="3 3")
    chart.add("text", "unsolved", x=chart.left - 6, y=chart.top - _UNSOLVED + 4, text_anchor="end")
    chart.add("text", "unsolved", x=chart.right + 18, y=chart.bottom + 16)
    for row, (verdict, colour) in enumerate(_VERDICT_COLOURS.items()):
        height = chart.top + 24 + 18 * row
        chart.add("text", f"● {verdict.upper()}", x=chart.right + 44, y=height, fill=colour)
    for task in comparison.shared_with(other):
        _draw_task(chart, comparison, task, other)
    return chart.svg()


def _draw_task(chart: Chart, comparison: Comparison, task: Task, other: int) -> None:
    solved = {
        run: comparison.seconds(run, task) for run in (0, other) if comparison.solves(run, task)
    }
    if None in solved.values():
        return
    ours, theirs = solved.get(0), solved.get(other)
    x = chart.right + 2 * _UNSOLVED if ours is None else chart.x(ours)
    y = chart.top - _UNSOLVED if theirs is None else chart.y(theirs)
    colour = next((_VERDICT_COLOURS[task.entries[run].result] for run in solved), "grey")
    times = " against ".join("unsolved" if t is None else f"{t:.2f} s" for t in (ours, theirs))
    tip = f"{task.name}: {times}"
    chart.add("circle", tip=tip, cx=x, cy=y, r=3, fill=colour, fill_opacity="0.55")
