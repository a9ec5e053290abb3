"""What a numerical library has to provide: convex sets of rational points, over numbered axes."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any, Protocol

Terms = tuple[tuple[int, int], ...]  # axis and non-zero coefficient, by increasing axis
Row = tuple[Terms, int, bool]  # the terms plus the constant are >= 0, or == 0 if the flag is set

# The library's own objects. Each frees its memory when Python drops it, and none is ever changed.
Shape = Any
NativeRow = Any


class Kernel(Hashable, Protocol):
    """One domain of one library. Operands have the same number of axes."""

    def row(self, row: Row) -> NativeRow: ...

    def top(self, axes: int) -> Shape: ...

    def meet(self, shape: Shape, rows: Sequence[NativeRow]) -> Shape: ...

    def join(self, left: Shape, right: Shape) -> Shape: ...

    def widen(self, smaller: Shape, larger: Shape) -> Shape:
        """The standard widening of polyhedra (Halbwachs 1979)."""

    def forget(self, shape: Shape, axes: Sequence[int]) -> Shape:
        """`shape` with any values along `axes`, which increase."""

    def is_empty(self, shape: Shape) -> bool: ...

    def minimum(self, shape: Shape, row: NativeRow) -> Fraction | int | None:
        """A lower bound of the row's left side on a non-empty shape; None for minus infinity."""

    def rows(self, shape: Shape) -> list[Row]:
        """The constraints of a non-empty shape."""
