"""C text for cells of memory. Preconditions are shown with it, so it must not name another cell."""

from __future__ import annotations

from function.frontend.memory.extents import ENDLESS, Extent
from function.frontend.types import ArrayOf, Integer, Record, Scalar, Type, fixed_size


def in_variable(name: str, declared: Type, extent: Extent, view: Scalar) -> str | None:
    """Such as `s.a[1]`. For the cells of an array, the array, or `s.a[].b`."""
    if extent.starts.stride:
        path = _elements(declared, extent, view)
        return None if path is None else name + path
    path = designator(declared, extent.starts.rest, extent.width, view)
    return _cast(f"&{name}", extent, view) if path is None else name + path


def behind_pointer(pointer: str, target: Type, extent: Extent, view: Scalar) -> str | None:
    """Such as `p->a`, `*p` or `p[2]`."""
    base = f"({pointer})" if pointer[0] in "*(" else pointer
    size = 8 * (fixed_size(target) or 0)
    if extent.starts.stride and isinstance(target, Record) and extent.low >= 0:
        path = _elements(target, extent, view)
        return None if path is None else f"{base}->{path[1:]}"
    if extent.starts.stride:
        return in_variable(base, ArrayOf(target, None), extent, view)
    index, start = divmod(extent.starts.rest, size or ENDLESS)
    if not size or (path := designator(target, start, extent.width, view)) is None:
        return _cast(pointer, extent, view)
    if index or path.startswith("["):
        return f"{base}[{index}]{path}"
    return f"{base}->{path[1:]}" if path else f"*{pointer}"


def _cast(address: str, extent: Extent, view: Scalar) -> str | None:
    if not isinstance(view, Integer) or view.shift is not None:
        return None
    offset = extent.starts.rest // 8
    return f"*({view.name} *)" + (f"((char *){address} + {offset})" if offset else address)


def _elements(kind: Type, extent: Extent, view: Scalar) -> str | None:
    """The path to an array in which `extent` has one cell for each element, and on from there."""
    stride, rest = extent.starts
    if isinstance(kind, ArrayOf) and 8 * (fixed_size(kind.element) or 0) == stride:
        inner = designator(kind.element, rest, extent.width, view)
        return f"[]{inner}" if inner else inner
    for name, member, offset, _ in kind.fields if isinstance(kind, Record) else ():
        if isinstance(member, ArrayOf) and 8 * offset == extent.low:
            starts = extent.starts._replace(rest=(rest - 8 * offset) % stride)
            inner = _elements(member, extent._replace(starts=starts), view)
            return None if inner is None else f".{name}{inner}"
    return None


def designator(kind: Type, start: int, width: int, view: Scalar) -> str | None:
    """Such as `.a[1]`: the scalar of `kind` that reads `width` bits from `start` as `view`."""
    if isinstance(kind, Record):
        for name, member, offset, _ in kind.fields:
            if (rest := designator(member, start - 8 * offset, width, view)) is not None:
                return f".{name}{rest}" if name else rest
        return None
    if isinstance(kind, ArrayOf):
        size = 8 * (fixed_size(kind.element) or 0)
        if not size or start < 0 or start >= 8 * (fixed_size(kind) or ENDLESS):
            return None
        rest = designator(kind.element, start % size, width, view)
        return None if rest is None else f"[{start // size}]{rest}"
    if type(kind) is not type(view) or getattr(kind, "range", None) != getattr(view, "range", None):
        return None
    if isinstance(kind, Integer) and kind.shift is not None:
        return "" if (start, width) == (kind.shift, kind.width) else None
    return "" if (start, width) == (0, 8 * (fixed_size(kind) or 0)) else None
