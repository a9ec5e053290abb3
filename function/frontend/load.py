"""From the text of a C file to a program."""

from __future__ import annotations

from typing import get_args

from function.errors import InputError
from function.frontend.cfg import inlining
from function.frontend.cfg.builder import Bodies
from function.frontend.cfg.instructions import Escape, Operation
from function.frontend.cfg.linking import link
from function.frontend.libc import library
from function.frontend.lowering.callgraph import CallGraph
from function.frontend.lowering.context import Context
from function.frontend.lowering.entry import START, lower_program
from function.frontend.lowering.floating import FRACTION_BITS
from function.frontend.syntax.parse import parse, second_opinion
from function.ir.program import Program
from function.options import Semantics

_OPERATIONS = frozenset(get_args(Operation))


def load_program(text: str, path: str, semantics: Semantics) -> Program:
    """Raises InputError for bad C, and UnsupportedError for what cannot be over-approximated."""
    unit = parse(text, path, semantics)
    callgraph = CallGraph(unit)
    if semantics.entry not in callgraph.functions:
        raise InputError(_no_entry(semantics.entry, callgraph), path)
    callgraph.explore([semantics.entry])
    for scale in (0, FRACTION_BITS):
        cx = Context(callgraph, path, semantics, library, scale)
        with second_opinion(text, path, semantics):
            lower_program(cx, unit)
        if not cx.model.lost_fractions or cx.model.word == 4:  # the x87 rounds when it likes
            break
    bodies = inlining.inline(cx.cfg, START, inlining.within_budget(cx.cfg, START))
    if _uses_memory(bodies):
        from function.frontend.memory.encode import encode

        encode(cx.cfg, bodies)
    next(iter(bodies[START].values())).steps[:0] = cx.cfg.prelude
    return link(cx.cfg, bodies)


def _no_entry(entry: str, callgraph: CallGraph) -> str:
    """Name what the user can choose instead."""
    import difflib

    cause = f"there is no definition of the function '{entry}'"
    names = callgraph.own_functions()
    if not names:
        return f"{cause}, nor of any other"
    more = f" and {len(names) - 10} more" if len(names) > 10 else ""
    choice = next(iter(difflib.get_close_matches(entry, names)), names[0])
    return f"{cause}; the file defines {', '.join(names[:10])}{more}: try --entry {choice}"


def _uses_memory(bodies: Bodies) -> bool:
    """Unknown code that is given no pointer needs no model of memory, if nothing else does."""
    steps = (step for body in bodies.values() for block in body.values() for step in block.steps)
    return any(type(step) in _OPERATIONS and not _is_blind_escape(step) for step in steps)


def _is_blind_escape(step: object) -> bool:
    return isinstance(step, Escape) and not step.arguments and step.callee is None
