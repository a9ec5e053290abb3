"""A chart with two axes, as SVG that needs no script, font or style sheet."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, tostring

from function.bench.tables import printable
from function.report.markup import add, set_attributes

INK, GRID = "#24292f", "#e1e4e8"
# The palette of Okabe and Ito, which readers with colour blindness can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_LEFT, _TOP, _BOTTOM = 64, 46, 64


class Axis(NamedTuple):
    """A scale from its first tick to its last."""

    title: str
    ticks: Sequence[float]
    logarithmic: bool

    def fraction(self, value: float) -> float:
        """Where `value` lies, from 0 to 1."""
        low, high = self.ticks[0], self.ticks[-1]
        value = min(max(value, low), high)
        if self.logarithmic:
            return math.log(value / low) / math.log(high / low)
        return (value - low) / (high - low)


def time_axis(title: str, times: Sequence[float]) -> Axis:
    """Whole decades around `times`, from 0.01 s at the least."""
    low = math.floor(math.log10(max(min(times, default=1), 0.01)))
    high = max(math.ceil(math.log10(max(*times, 0.01, 0.01))), low + 1)
    return Axis(title, [10.0**power for power in range(low, high + 1)], logarithmic=True)


def count_axis(title: str, most: int) -> Axis:
    """At most eight round steps from 0 to `most`."""
    steps = (digit * 10**power for power in range(12) for digit in (1, 2, 5))
    step = next(step for step in steps if step * 8 >= most)
    return Axis(title, range(0, max(most, 1) + step, step), logarithmic=False)


class Chart:
    """A frame with a grid, to draw into. `margin` is the room to its right."""

    def __init__(self, title: str, x: Axis, y: Axis, size: tuple[int, int], margin: int) -> None:
        self._x, self._y = x, y
        self._width, self._height = size
        self.left, self.right = _LEFT, _LEFT + self._width
        self.top, self.bottom = _TOP, _TOP + self._height
        width, height = self.right + margin, self.bottom + _BOTTOM
        self._root = Element("svg", xmlns="http://www.w3.org/2000/svg", role="img")
        set_attributes(self._root, viewBox=f"0 0 {width} {height}", width=width, height=height)
        set_attributes(
            self._root,
            font_family="sans-serif",
            font_size=12,
            fill=INK,
            aria_label=printable(title),
        )
        self.add("rect", width=width, height=height, fill="white")
        self.add("text", title, x=8, y=16, font_size=13, font_weight="bold")
        self._draw_axes()

    def x(self, value: float) -> float:
        """The horizontal position of `value`."""
        return self.left + self._width * self._x.fraction(value)

    def y(self, value: float) -> float:
        """The vertical position of `value`."""
        return self.bottom - self._height * self._y.fraction(value)

    def add(self, tag: str, text: str = "", tip: str = "", **attributes: object) -> None:
        """Draw an element, with `tip` shown under the pointer."""
        element = add(self._root, tag, printable(text), "", **attributes)
        if tip:
            add(element, "title", printable(tip))

    def line(self, points: Sequence[tuple[float, float]], colour: str, **style: object) -> None:
        """Join `points`, which are positions."""
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        self.add("polyline", "", "", points=path, fill="none", stroke=colour, **style)

    def footnote(self, text: str) -> None:
        """Small print below the chart."""
        self.add("text", text, x=self.left, y=self.bottom + _BOTTOM - 8, font_size=10)

    def svg(self) -> str:
        """The chart, as a file or as part of a page."""
        return tostring(self._root, encoding="unicode") + "\n"

    def _draw_axes(self) -> None:
        for tick in self._x.ticks:
            x = self.x(tick)
            self.line([(x, self.top), (x, self.bottom)], GRID)
            self.add("text", f"{tick:g}", x=x, y=self.bottom + 16, text_anchor="middle")
        for tick in self._y.ticks:
            y = self.y(tick)
            self.line([(self.left, y), (self.right, y)], GRID)
            self.add("text", f"{tick:g}", x=self.left - 6, y=y + 4, text_anchor="end")
        self.line([(self.left, self.top), (self.left, self.bottom), (self.right, self.bottom)], INK)
        centre, middle = (self.left + self.right) / 2, (self.top + self.bottom) / 2
        self.add("text", self._x.title, x=centre, y=self.bottom + 36, text_anchor="middle")
        turned = f"translate(16 {middle}) rotate(-90)"
        self.add("text", self._y.title, transform=turned, text_anchor="middle")
