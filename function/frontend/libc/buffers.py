"""Streams whose bytes lie in the program's own memory, so that using them writes there."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pycparser import c_ast

from function.frontend.lowering import unknown_code
from function.frontend.lowering.callgraph import CallGraph, arguments, callee_name
from function.frontend.lowering.context import Context

_LENDING = {  # with the place of the memory among the arguments
    **dict.fromkeys(("fmemopen", "open_memstream", "open_wmemstream"), 0),
    **dict.fromkeys(("setvbuf", "setbuf", "setbuffer"), 1),
}
_ON_STREAMS = re.compile(
    r"f?(get|put)[cs]|(get|put)char|get(line|delim)|ungetc|v?f?(print|scan)f|perror|rewind"
    r"|f(read|write|flush|close|reopen|seeko?|setpos)"
)


def touch(cx: Context, name: str) -> None:
    """The functions that lend the memory have no model, so it is exposed to unknown code."""
    if _ON_STREAMS.fullmatch(name) and _lends_memory(cx.callgraph):
        unknown_code.write(cx, f"{name}()", ())


def _lends_memory(graph: CallGraph) -> bool:
    """A buffer that names nothing is NULL."""
    if _LENDING.keys().isdisjoint(graph.declarations):
        return False
    users = (node for node in graph.code if _LENDING.keys() & graph.outline(node).calls)
    return any(graph.outline(memory).names for node in users for memory in _lent(node))


def _lent(node: c_ast.Node) -> Iterator[c_ast.Node]:
    if isinstance(node, c_ast.FuncCall) and (name := callee_name(node) or "") in _LENDING:
        yield from arguments(node)[_LENDING[name] :][:1]
    for child in node:
        yield from _lent(child)
