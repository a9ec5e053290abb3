"""A question about one loop or one recursion of a code base, and its program."""

from __future__ import annotations

from collections.abc import Mapping

from function.errors import InputError
from function.frontend.cfg import inlining, linking
from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import OpenBlock
from function.frontend.codebase import recursion
from function.frontend.codebase.index import Index, Name
from function.frontend.codebase.linker import Linked, link
from function.frontend.codebase.loops import set_focus
from function.frontend.flat.effects import Call, Effect, of_any_code
from function.frontend.flat.model import Scope, Statics, flatten
from function.frontend.flat.region import Start
from function.frontend.load import Lowered, Source, lower
from function.frontend.lowering.context import Context, Omissions
from function.frontend.lowering.entry import START
from function.frontend.lowering.values import Memory
from function.ir.program import Program
from function.options import Semantics
from function.tuples import NamedTuple

FLAT, MODULAR, EXACT = MODELS = ("flat", "modular", "exact")


class Question(NamedTuple):
    """Whether the loop with this number in `function` is always left, if its calls return and
    its inner loops are left.

    Without a `loop`: in the flat model, whether every chain of calls among `bodies` is finite; in
    the others, whether the function returns. A run starts at `entry`, or else at the loop's head in
    any state. The functions in `bodies` are read. Calls of the others have their summaries in the
    flat model. The exact model only refutes: there such a call ends the run, and `static` variables
    are as they were initialised.
    """

    function: Name
    loop: int | None
    entry: Name | None = None
    bodies: tuple[Name, ...] = ()
    model: str = FLAT
    has_lead_in: bool = False  # without `entry`: whether the code before the loop is read
    is_bounded: bool = False  # whether the flat model assumes that loads are inside memory
    wraps: bool = False  # whether signed integers do, whatever the flags say
    assumes_more: bool = False  # whether it has the further hypotheses of `lists` and `scans`
    counts_bits: bool = False  # whether `__builtin_ctz` and its kin are exact
    cursor: str | None = None  # the one variable or cell that the flat model is to follow
    end_of_input: int | None = None  # for the hypothesis that callbacks return it in the end

    @property
    def start(self) -> Name:
        return self.entry or self.function


def semantics_of(index: Index, question: Question) -> Semantics:
    flags = index.modules[question.start.module].flags
    overflow = "wrap" if question.wraps else flags.signed_overflow
    modular = question.model != EXACT
    return flags._replace(entry=question.start.name, signed_overflow=overflow, modular=modular)


def names_in(index: Index, question: Question) -> frozenset[str]:
    """Of the variables and members in the functions that it reads."""
    read = (index.definitions[function].names for function in (question.start, *question.bodies))
    return frozenset().union(*read)


def is_complete(index: Index, question: Question) -> bool:
    """Whether its program has every run, so that a proof of termination counts."""
    if question.model != MODULAR:
        return question.model == FLAT
    read = {question.start, *question.bodies}
    if any(map(index.unclear_calls, read)):
        return False
    called = (callee for function in read for callee in index.graph[function])
    return all(c in read if isinstance(c, Name) else not index.graph[c] for c in called)


def translate(index: Index, question: Question) -> Program:
    start, is_flat = question.start, question.model == FLAT
    module, semantics = index.modules[start.module], semantics_of(index, question)
    linked = link(index, start.module, {start, *question.bodies})
    read = {*question.bodies} - {start} if is_flat else {start, *question.bodies}
    if is_flat and question.loop is None:
        read -= recursion.cycle_of(index, start)
    elsewhere = {name for name, function in linked.functions.items() if function not in read}
    elsewhere.update(linked.unclear)
    source = Source(module.parsed.text, module.path, semantics, linked.unit)
    names = {function: name for name, function in linked.functions.items()}
    stops = {name for name, function in linked.functions.items() if function in index.stopping}
    omissions = Omissions(elsewhere, is_flat, stopping=stops)
    if is_flat and question.loop is None:
        cycle = [f for f in (start, *question.bodies) if f not in read]
        entered = {names[f]: index.definitions[f].shape * (f in index.addressed) for f in cycle}
        cx = lower(source, semantics, omissions._replace(entered=entered))
        return _flat_program(cx, recursion.as_loop(cx, list(entered)), index, linked, question)
    omissions = omissions._replace(
        earlier_calls=question.model == EXACT,
        counts_bits=question.counts_bits,
        end_of_input=question.end_of_input if is_flat else None,
    )
    cx = lower(source, semantics, omissions)
    if question.loop is not None:
        set_focus(cx, names[question.function], question.loop)
    if is_flat:
        bodies = inlining.inline(cx.cfg, START, lambda call: True)
        if len(bodies) > 1:
            raise InputError("the functions to be inlined call one another", module.path)
        return _flat_program(cx, bodies[START], index, linked, question)
    cx.cfg.wants_rings = False
    lowered = Lowered(source, semantics, cx)
    return lowered.link()._replace(has_focus=question.loop is not None)


def _flat_program(
    cx: Context, body: Mapping[int, OpenBlock], index: Index, linked: Linked, question: Question
) -> Program:
    def calls(call: Call) -> Effect:
        is_indirect = call.callee.startswith("*")
        callee = call.callee if is_indirect else linked.functions.get(call.callee)
        if call.callee in linked.unclear:
            return of_any_code(call)
        return index.effect_of_call(callee, call, catches=cx.setjmps > 0)

    is_recursion = question.loop is None
    start = Start.LEAD_IN if question.has_lead_in else Start.HEAD
    start = Start.ENTRY if question.entry or is_recursion else start
    walks = start is Start.HEAD or is_recursion
    scope = Scope(start, question.is_bounded, walks, question.assumes_more, question.cursor)
    statics = Statics(_exported(cx), cx.unchanging, index.exposed)
    bodies = flatten(cx.cfg, body, scope, calls, statics)
    return linking.link(cx.cfg, bodies)._replace(has_focus=True)


def _exported(cx: Context) -> list[op.Allocate]:
    """The variables that a function without a body can name."""
    found = []
    for name, place in cx.statics.items():
        nodes = cx.callgraph.declarations.get(name, ())
        if (
            isinstance(name, str)
            and isinstance(place, Memory)
            and place.pointer.base in cx.allocations
        ):
            found += [cx.allocations[place.pointer.base]] * all(
                "static" not in n.storage for n in nodes
            )
    return found
