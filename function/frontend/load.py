"""From the text of a C file to a program."""

from __future__ import annotations

from functools import cache, cached_property, partial
from typing import get_args

from pycparser import c_ast

from function.errors import InputError
from function.frontend.cfg import inlining
from function.frontend.cfg.builder import Bodies
from function.frontend.cfg.instructions import Escape, Operation, Receive
from function.frontend.cfg.linking import link
from function.frontend.libc import on_demand
from function.frontend.lowering.callgraph import CallGraph
from function.frontend.lowering.context import Context, Omissions
from function.frontend.lowering.entry import START, lower_program
from function.frontend.lowering.floating import FRACTION_BITS
from function.frontend.syntax.parse import parse, second_opinion
from function.ir.program import Program
from function.options import Semantics

_OPERATIONS = frozenset(get_args(Operation))


_LARGE = 2000  # steps after inlining
_BLOWN_UP = 4  # times the steps that were written


class Source:
    """A parsed file. Raises InputError for bad C, and UnsupportedError for what cannot even be
    over-approximated, here or later."""

    def __init__(
        self, text: str, path: str, semantics: Semantics, unit: c_ast.FileAST | None = None
    ) -> None:
        self.text = text
        self.path = path
        self.unit = unit or parse(text, path, semantics)


def lower(source: Source, semantics: Semantics, omissions: Omissions) -> Context:
    """The graphs of the functions that the entry can call."""
    cx = _lower(source, semantics, omissions, with_callbacks=False)
    misses_runs = cx.calls_indirectly and not (cx.is_whole_program or omissions.earlier_calls)
    if misses_runs and cx.callgraph.callbacks():
        return _lower(source, semantics, omissions, with_callbacks=True)
    return cx


def _lower(
    source: Source, semantics: Semantics, omissions: Omissions, with_callbacks: bool
) -> Context:
    callgraph = CallGraph(source.unit)
    if semantics.entry not in callgraph.functions:
        raise InputError(_no_entry(semantics.entry, callgraph), source.path)
    has_caller = omissions.is_flat or semantics.entry != "main"
    callgraph.explore([semantics.entry, *omissions.entered], has_caller, omissions.bodies)
    if with_callbacks:
        callgraph.explore_callbacks()
    for scale in (0, FRACTION_BITS):
        cx = Context(callgraph, source.path, semantics, on_demand, scale, omissions)
        with second_opinion(source.text, source.path, semantics):
            lower_program(cx, source.unit)
        if not cx.model.lost_fractions or cx.model.word == 4:  # the x87 rounds when it likes
            break
    return cx


class Lowered:
    """The graphs of a program, and a plan for inlining them."""

    def __init__(self, source: Source, semantics: Semantics, cx: Context | None = None) -> None:
        cx = cx or lower(source, semantics, Omissions())
        self._cx, self._cfg = cx, cx.cfg
        self._forgets = semantics.forget_memory
        rule = inlining.is_trivial if semantics.modular else inlining.is_affordable
        self._plan = inlining.plan(cx.cfg, START, rule)

    @property
    def has_calls(self) -> bool:
        """Whether the entry function has any that a summary or a contract could replace."""
        return len(self._cfg.functions) > 2

    @property
    def is_large(self) -> bool:
        """After inlining. Each step weighs more where it may access memory."""
        return self._plan.steps > (_LARGE // 3 if self.uses_memory else _LARGE)

    @property
    def is_blown_up(self) -> bool:
        """Whether inlining makes a large program out of a much smaller one."""
        return self._plan.steps > _BLOWN_UP * self._plan.written and self.is_large

    @cached_property
    def uses_memory(self) -> bool:
        entries = {name: function.entry for name, function in self._cfg.functions.items()}
        return _uses_memory({name: self._cfg.reachable(entry) for name, entry in entries.items()})

    @property
    def takes_pointers(self) -> bool:
        """Whether the caller of the entry function passes any in."""
        blocks = self._cfg.reachable(self._cfg.functions[START].entry).values()
        return any(type(step) is Receive for block in blocks for step in block.steps)

    def link(self) -> Program:
        """This uses the graphs up."""
        cfg = self._cfg
        bodies = inlining.inline(cfg, START, self._plan.inlines)
        model = None
        if self._forgets:
            from function.frontend.memory.forget import forget

            forget(bodies)
        elif _uses_memory(bodies):
            from function.frontend.memory.encode import encode

            model = encode(cfg, bodies)
        next(iter(bodies[START].values())).steps[:0] = cfg.prelude
        program = link(cfg, bodies)
        if not cfg.boundary.has_caller:
            return program
        from function.frontend.interface import describe

        return program._replace(interface=cache(partial(describe, self._cx, model)))


def load_program(text: str, path: str, semantics: Semantics) -> Program:
    return Lowered(Source(text, path, semantics), semantics).link()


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
