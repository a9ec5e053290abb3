"""C definitions of functions that return given values."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

from function.report.examples import literals
from function.report.examples.feeds import Feed


def replacement(kind: str, symbol: str, parameters: str = "void") -> str:
    """The head of a weak definition that the linker takes for `symbol`.

    It has a name of its own in C, so no declaration in the user's file can conflict with it.
    """
    head = f"{declaration(kind, f'driver_{symbol}')}({parameters})"
    return f'{head} __asm__("{symbol}") __attribute__((weak));\n{head}'


def declaration(kind: str, name: str) -> str:
    return f"{kind}{'' if kind.endswith('*') else ' '}{name}"


def table(items: Iterable[str]) -> str:
    indent = " " * 8
    lines = textwrap.fill(", ".join(items), 96, initial_indent=indent, subsequent_indent=indent)
    return f"{{\n{lines}\n    }}"


def feeding(kind: str, feed: Feed, last: int = 0) -> str:
    """The body of a function. Where `feed` has no cycle, it ends with `last`."""
    values = [*feed.stem, *(feed.cycle or [last])]
    if len(set(values)) == 1:
        return f" {{ return {literals.integer(values[0])}; }}\n"
    return (
        "\n{\n"
        f"    static const {kind} values[] = {table(map(literals.integer, values))};\n"
        "    static unsigned long next;\n"
        f"    if (next == {len(values)})\n"
        f"        next = {len(feed.stem)};\n"
        "    return values[next++];\n}\n"
    )


def nondet(name: str, kind: str, feed: Feed, is_in_driver: bool) -> str:
    return (replacement(kind, name) if is_in_driver else f"{kind} {name}(void)") + feeding(
        kind, feed
    )
