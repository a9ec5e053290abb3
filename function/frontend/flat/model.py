"""From the graph of a function, with a loop in focus, to a program without memory."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import TEMPORARY, Bodies, Builder, Step
from function.frontend.cfg.instructions import Note, Refuse
from function.frontend.cfg.members import NO_KEYS, described
from function.frontend.cfg.pointers import NULL, Pointer, offset_of
from function.frontend.flat.aliasing import Aliasing, Calls, completed
from function.frontend.flat.cells import MEMORY, Body, Cells, Site, assigned
from function.frontend.flat.coarsening import coarsen
from function.frontend.flat.effects import UNKNOWN_CODE, Access, Effect, Target
from function.frontend.flat.encoding import Blocks, Encoder, Mutation
from function.frontend.flat.lists import Setting, measure_walks
from function.frontend.flat.outlining import outline
from function.frontend.flat.region import Start, inside_of, towards_focus
from function.frontend.flat.scans import bound_scans
from function.frontend.flat.slicing import slice_graph
from function.frontend.memory.model import MEMORY_SAFETY
from function.frontend.types import PointerTo, Scalar
from function.ir.expr import Const, Expr, Var, const, variables
from function.ir.graph import reverse, reverse_postorder
from function.ir.program import Aspect, Assign, Branch, Havoc, InRange, Origin
from function.ir.rewrite import substitute
from function.tuples import NamedTuple

NO_OVERFLOW = "No signed integer overflows."
ALLOCATES = "Every allocation succeeds."
_UNKNOWN_CODE = (
    "A function without a body returns, and writes only what it is given and what other files "
    "can name. It leaves alone what it takes as `const`."
)
_NAMED = 4


class Scope(NamedTuple):
    """How much of the graph a program keeps."""

    start: Start
    is_bounded: bool  # loads are inside memory
    walks: bool  # whether lists get their hypotheses; the loop must be entered only once
    assumes_more: bool  # see `lists` and `scans`
    cursor: str | None  # see `coarsening`


class Statics(NamedTuple):
    linked: Sequence[op.Allocate]  # those that other files can name
    fixed: Container[Var]  # those that keep their first values
    exposed: Container[str]  # the globals and members that a plain pointer may lead to


def flatten(cfg: Builder, body: Body, scope: Scope, calls: Calls, statics: Statics) -> Bodies:
    _substitute(body, _without_objects(cfg) | _constants(body, statics.fixed))
    steps = [step for block in body.values() for step in block.steps]
    aliasing = Aliasing(cfg, steps, {})
    before = _before(body)
    found = _accesses(body, before, aliasing, calls, _given(aliasing, statics.linked))
    accesses = {site: access.given(statics.exposed) for site, access in found.items()}
    starts, earlier = _starts(cfg, body, before), _written(body, before, accesses)
    body = towards_focus(cfg, body, scope.start)
    inside = inside_of(body)
    made = (step for step in steps if isinstance(step, op.Allocate) and step.type is not None)
    objects = {step.target.offset: cfg.name_of(step.target) for step in made}
    _name_addresses(cfg, steps)
    cells = Cells(cfg, body, accesses, inside, objects)
    blocks = Encoder(cfg, cells, accesses).encode(body)
    followed = [variable for variable, symbol in cfg.symbols.items() if symbol.text == scope.cursor]
    if scope.is_bounded:
        bound_scans(cfg, blocks, inside, followed, scope.assumes_more)
    if scope.walks:
        ends = (body[number].terminator for number in sorted(inside))
        tests = [end.condition for end in ends if isinstance(end, Branch)]
        setting = Setting(starts, earlier, tests, cells.all.values(), scope.assumes_more)
        measure_walks(cfg, blocks, inside, setting)
    if followed:
        coarsen(cfg, body, blocks, inside, followed)
    first = next(iter(body))
    told = [s for steps in blocks.values() for s in steps if isinstance(s, Note | Refuse)]
    needed = slice_graph(body, blocks, followed)
    flags = [s for s in cfg.prelude if isinstance(s, Havoc) and s.origin is Origin.HYPOTHESIS]
    notes = map(Note, _assumptions(cfg, blocks, cells, needed))
    told = [step for step in told if step != Note(ALLOCATES)]
    body[first].steps[:0] = [*(cfg.prelude if scope.start is Start.ENTRY else flags), *notes, *told]
    start = next(iter(cfg.routines))
    cfg.routines[start] = cfg.routines[start]._replace(entry=first)
    return {name: cfg.reachable(cfg.routines[name].entry) for name in (start, *outline(cfg, first))}


def _without_objects(cfg: Builder) -> dict[Var, Expr]:
    """Every pointer leads into the object 0, at an offset that is its address."""
    zeros: dict[Var, Expr] = {}
    for variable, symbol in cfg.symbols.items():
        part = variable.name.partition("#")[0].rpartition(".")[2]
        if part == Aspect.OBJECT.value and "." in variable.name:
            zeros[variable] = const(0)
        elif (meaning := symbol.meaning) and meaning.aspect is Aspect.OFFSET:
            meaning = meaning._replace(element=meaning.element or 1, unit=1, home=MEMORY)
            cfg.symbols[variable] = symbol._replace(text=meaning.subject, meaning=meaning)
    return zeros


def _constants(body: Body, fixed: Container[Var]) -> dict[Var, Expr]:
    """Those that are initialised with a number. A run that starts at the loop skips that."""
    given: dict[Var, list[Step]] = {}
    for step in (step for block in body.values() for step in block.steps):
        if (target := assigned(step)) is not None and target in fixed:
            given.setdefault(target, []).append(step)
    firsts = (first for first, *others in given.values() if not others)
    return {s.target: s.value for s in firsts if isinstance(s, Assign) and type(s.value) is Const}


def _substitute(body: Body, values: Mapping[Var, Expr]) -> None:
    def flat(part: Any) -> Any:
        if isinstance(part, Expr):
            return substitute(part, values)
        if not isinstance(part, Pointer):
            return part
        window = part.window and (flat(part.window[0]), part.window[1])
        return part._replace(delta=flat(part.delta), window=window)

    for block in body.values():
        kept = (step for step in block.steps if assigned(step) not in values)
        block.steps = [type(step)(*map(flat, step)) for step in kept]
        if isinstance(end := block.terminator, Branch):
            block.terminator = end._replace(condition=substitute(end.condition, values))


def _name_addresses(cfg: Builder, steps: Sequence[Step]) -> None:
    """The name of a scalar in memory is its cell's."""
    for step in steps:
        if isinstance(step, op.Allocate) and isinstance(step.type, Scalar):
            symbol, text = cfg.symbols[step.target.offset], f"&{cfg.name_of(step.target)}"
            meaning = symbol.meaning and symbol.meaning._replace(subject=text)
            cfg.symbols[step.target.offset] = symbol._replace(text=text, meaning=meaning)


def _given(aliasing: Aliasing, linked: Sequence[op.Allocate]) -> Effect:
    whole = Effect()
    for made in linked:
        reach = described(None, made.type).reach if made.type else NO_KEYS
        whole = whole.join(Effect(given=Target(reach=reach, roots=aliasing.roots(made))))
    return whole


def _accesses(
    body: Body, before: set[int], aliasing: Aliasing, calls: Calls, whole: Effect
) -> dict[Site, Access]:
    """What escapes anywhere in the function counts, since it may be called again.

    Only what unknown code is given after the loop is not taken to come back in a pointer.
    """
    found, earlier = {}, before | inside_of(body)
    for number, block in body.items():
        for index, step in enumerate(block.steps):
            if isinstance(step, op.Load):
                found[number, index] = aliasing.access(step.source, step.type)
            elif effect := aliasing.effect(step, calls):
                escaped = effect.escaped
                if isinstance(step, op.Escape) and number not in earlier:
                    escaped = calls(aliasing.call(step)._replace(writable=Target())).escaped
                whole = whole.join(Effect(escaped=escaped, given=effect.given))
                if not isinstance(step, op.Expose):
                    found[number, index] = effect.writes
    complete = {access: completed(access, whole) for access in set(found.values())}
    return {site: complete[access] for site, access in found.items()}


def _before(body: Body) -> set[int]:
    graph, inside = {number: block.successors for number, block in body.items()}, inside_of(body)
    return set(reverse_postorder(reverse(graph), sorted(inside))) - inside


def _written(body: Body, blocks: set[int], accesses: dict[Site, Access]) -> Access:
    sites = (site for site in accesses if site[0] in blocks)
    writes = {accesses[n, i] for n, i in sites if not isinstance(body[n].steps[i], op.Load)}
    return reduce(Access.join, writes, Access())


def _starts(cfg: Builder, body: Body, before: set[int]) -> dict[Var, str]:
    """C for the pointers with which the loop is entered: their sources, or else their names."""
    sources: dict[Var, set[str]] = {}
    moves = [s for n in body if n in before for s in body[n].steps if isinstance(s, op.Point)]
    for at, step in enumerate(moves):
        if step.value != NULL:
            value, meanings = offset_of(step.value), cfg.symbols
            own = meanings[step.target.offset].text
            text = meanings[value].text if isinstance(value, Var) else own
            if (part := step.value.part) and isinstance(part.type, PointerTo) and step.value.base:
                text = f"{meanings[step.value.base.offset].text}->{part.path}"
            is_plain = not any(sign in text for sign in (TEMPORARY, "(", "..."))
            is_plain &= all(later.target != step.value.base for later in moves[at + 1 :])
            sources.setdefault(step.target.offset, set()).add(text if is_plain else own)
    named = {
        v: texts.pop() if len(texts) == 1 else cfg.symbols[v].text for v, texts in sources.items()
    }
    return {variable: text for variable, text in named.items() if TEMPORARY not in text}


def _assumptions(cfg: Builder, blocks: Blocks, cells: Cells, needed: set[Var]) -> Iterator[str]:
    steps = [step for steps in blocks.values() for step in steps]
    writes = [step.access for step in steps if isinstance(step, Mutation)]
    read = [cell for cell in cells.all.values() if cell.variable in needed]
    if writes or cells.all:
        yield MEMORY_SAFETY
    if writes and read:
        texts = (cfg.symbols[cell.variable].text for cell in read)
        names = [f"`{text}`" for text in dict.fromkeys(texts) if TEMPORARY not in text]
        listed = ", ".join(names[:_NAMED]) + ", ..." * (len(names) > _NAMED)
        yield (
            f"Memory is separate: what the loop tests{f' ({listed})' * bool(names)} changes only "
            "by whole stores to the same member or type, or by pointers that this code derives."
        )
    if any(UNKNOWN_CODE in access.keys for access in writes):
        yield _UNKNOWN_CODE
    if any(isinstance(s, InRange) and needed.issuperset(variables(s.value)) for s in steps):
        yield NO_OVERFLOW
