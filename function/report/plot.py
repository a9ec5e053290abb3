"""A ranking function of one or two variables, drawn as SVG."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product
from xml.etree.ElementTree import Element

from function.ir.build import and_
from function.ir.evaluate import evaluate
from function.ir.expr import App, Const, Expr, Op, Sort, Var, conjuncts, subterms, variables
from function.proof.certificate import Piece
from function.report.formulas import as_range
from function.report.markup import add
from function.report.phrases import Wording, value_text
from function.tuples import NamedTuple

COLOURS = 7  # the style sheet has the classes piece0, piece1, ...
_LEFT, _TOP, _WIDTH, _HEIGHT = 56, 26, 420, 260
_MARGIN = 8  # values shown beyond the outermost threshold
_MAX_THRESHOLD = 10**6


class _Sample(NamedTuple):
    state: tuple[int, ...]
    piece: int
    rank: tuple[int, ...]


def plot(parent: Element, pieces: Sequence[Piece], invariant: Expr, show: Wording) -> None:
    """Adds nothing unless the pieces speak of one or two integers."""
    parts = [part for piece in pieces for part in (piece.condition, *piece.rank)]
    axes = variables(*parts)
    if not 1 <= len(axes) <= 2 or not all(map(_computable, parts)):
        return
    facts = [f for f in conjuncts(invariant) if set(variables(f)) <= set(axes) and _computable(f)]
    ranges = [_window(axis, [*parts, *facts], 48 // len(axes)) for axis in axes]
    samples = _samples(pieces, and_(*facts), dict(zip(axes, ranges, strict=True)))
    if not samples or not samples[0].rank:
        return
    width = len(samples[0].rank)
    varying = (i for i in range(width) if not all(_is_constant(p, i - width) for p in pieces))
    entry = next(varying, width - 1)
    what = "rank" if width == 1 else f"entry {entry + 1} of the rank"
    names = [show.name(axis) for axis in axes]
    figure = add(parent, "figure")
    size = f"0 0 {_LEFT + _WIDTH + 16} {_TOP + _HEIGHT + 40}"
    svg = add(figure, "svg", viewBox=size, role="img", aria_label=what)
    if len(axes) == 1:
        _graph(svg, samples, ranges[0], entry, names)
        caption = f"The {what} against {names[0]}"
    else:
        _map(svg, samples, ranges, entry, names)
        caption = f"Stronger colour: a greater {what}"
    add(figure, "figcaption", f"{caption}. Left blank: states that the proof leaves out.")


def _computable(expr: Expr) -> bool:
    nodes = subterms((expr,))
    return not any(
        n.sort is Sort.ARRAY or (isinstance(n, App) and n.op is Op.FORALL) for n in nodes
    )


def _is_constant(piece: Piece, index: int) -> bool:
    return -index > len(piece.rank) or isinstance(piece.rank[index], Const)


def _window(axis: Var, formulas: Sequence[Expr], most: int) -> range:
    """At most about `most` values, around the constants that `axis` is compared with."""
    bounds = (as_range(node) for node in subterms(formulas))
    ends = [e for b in bounds if b and b.form is axis for e in b[1:] if abs(e) < _MAX_THRESHOLD]
    low, high = int(min(ends, default=0)) - _MARGIN, int(max(ends, default=0)) + _MARGIN
    return range(low, high + 1, math.ceil((high - low) / most))


def _samples(pieces: Sequence[Piece], invariant: Expr, axes: dict[Var, range]) -> list[_Sample]:
    width = max(len(piece.rank) for piece in pieces)
    samples = []
    for values in product(*axes.values()):
        state = dict(zip(axes, values, strict=True))
        holding = (i for i, piece in enumerate(pieces) if evaluate(piece.condition, state))
        if evaluate(invariant, state) and (index := next(holding, None)) is not None:
            rank = [n for e in pieces[index].rank if isinstance(n := evaluate(e, state), int)]
            samples.append(_Sample(values, index, (*[0] * (width - len(rank)), *rank)))
    return samples


def _graph(svg: Element, samples: list[_Sample], xs: range, entry: int, names: list[str]) -> None:
    heights = [0, 1, *(sample.rank[entry] for sample in samples)]
    low, high = min(heights), max(heights)
    step = -(-(high - low) // 24)
    ys = range(low // step * step, high + step, step)
    _axes(svg, xs, ys, names[0], "")
    for sample in samples:
        x, y = _x(xs, sample.state[0]), _y(ys, sample.rank[entry])
        _describe(add(svg, "circle", cx=x, cy=y, r=4), sample, names)


def _map(
    svg: Element, samples: list[_Sample], ranges: list[range], entry: int, names: list[str]
) -> None:
    xs, ys = ranges
    _axes(svg, xs, ys, *names)
    top = max(1, *(sample.rank[entry] for sample in samples))
    width, height = _WIDTH / len(xs), _HEIGHT / len(ys)
    for sample in samples:
        x, y = _x(xs, sample.state[0]) - width / 2, _y(ys, sample.state[1]) - height / 2
        strength = f"{0.2 + 0.8 * (max(sample.rank[entry], 0) / top):.2f}"
        cell = add(svg, "rect", x=x, y=y, width=width - 1, height=height - 1, opacity=strength)
        _describe(cell, sample, names)


def _describe(shape: Element, sample: _Sample, names: list[str]) -> None:
    shape.set("class", f"piece{sample.piece % COLOURS}")
    state = ", ".join(f"{name} = {value}" for name, value in zip(names, sample.state, strict=True))
    add(shape, "title", f"{state}: {', '.join(map(value_text, sample.rank))}")


def _x(xs: range, value: int) -> float:
    return _LEFT + _WIDTH * ((value - xs.start) / xs.step + 0.5) / len(xs)


def _y(ys: range, value: int) -> float:
    return _TOP + _HEIGHT - _HEIGHT * ((value - ys.start) / ys.step + 0.5) / len(ys)


def _ticks(values: range) -> range:
    """About six, with 0 among them if it is a value."""
    stride = math.ceil(len(values) / 7)
    return values[values.index(0) % stride if 0 in values else 0 :: stride]


def _axes(svg: Element, xs: range, ys: range, horizontal: str, vertical: str) -> None:
    right, bottom = _LEFT + _WIDTH, _TOP + _HEIGHT
    for tick in _ticks(xs):
        x = _x(xs, tick)
        add(svg, "line", x1=x, x2=x, y1=_TOP, y2=bottom + 4)
        add(svg, "text", str(tick), x=x, y=bottom + 17, text_anchor="middle")
    for tick in _ticks(ys):
        y = _y(ys, tick)
        add(svg, "line", x1=_LEFT - 4, x2=right, y1=y, y2=y)
        label = str(tick) if abs(tick) < 10**6 else f"{'-' * (tick < 0)}2^{tick.bit_length()}"
        add(svg, "text", label, x=_LEFT - 8, y=y + 4, text_anchor="end")
    add(svg, "text", horizontal, "name", x=_LEFT + _WIDTH / 2, y=bottom + 35, text_anchor="middle")
    add(svg, "text", vertical, "name", x=_LEFT - 12, y=_TOP - 10)
