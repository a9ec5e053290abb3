"""Walks along links, under the hypothesis that these form no cycle.

Then each node has a *height*, and its links lead to lower nodes. Each pointer that takes part in a
walk gets a ghost variable with the height of its node. A store that may break this order does so
only for its own node, so the links of all lower ones still keep it.

A walk round a ring stops at the node that it came from. There the hypothesis is that it gets back.

A call, or a store that names no link, may still write one as far as the alias analysis can tell.
On request the hypothesis also says that these writes leave the links of this list alone.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TypeGuard

from function.frontend.cfg.builder import TEMPORARY, Builder
from function.frontend.flat.cells import Cell
from function.frontend.flat.effects import Access
from function.frontend.flat.encoding import Blocks, Derivation, Encoded, Lemma, Mutation
from function.frontend.lowering.elsewhere import as_written
from function.ir import build
from function.ir.expr import FALSE, TRUE, App, Bounds, Expr, Op, Var, const, subterms
from function.ir.graph import cyclic_components
from function.ir.program import Aspect, Assign, Assume, Havoc, Meaning, Origin, Symbol
from function.tuples import NamedTuple

RELINKED = " when the loop is entered"  # ends a hypothesis that the function itself may break
_MOST_NAMED = 3  # calls
_HEIGHTS = Bounds(0, 1 << 63)


class Setting(NamedTuple):
    """Of the loop in focus."""

    starts: Mapping[Var, str]  # C for the pointers' values when it is entered
    earlier: Access  # what the function may write before that
    tests: Sequence[Expr]
    cells: Collection[Cell]
    assumes_more: bool


class _Sentinel(NamedTuple):
    address: Expr
    text: str
    is_first: bool  # whether the walk starts at it, rather than behind it


def measure_walks(cfg: Builder, blocks: Blocks, inside: set[int], setting: Setting) -> None:
    """A run enters the blocks `inside` once."""
    steps = [step for number in blocks if number in inside for step in blocks[number]]
    flows: dict[Var, list[Var]] = {}
    for step in steps:
        source = step.base if isinstance(step, Derivation) else getattr(step, "value", None)
        if isinstance(step, Assign | Derivation) and isinstance(source, Var):
            flows.setdefault(source, []).append(step.target)
    for members in cyclic_components(flows):
        derived = [
            s for s in steps if isinstance(s, Derivation) and {s.target, s.base} <= {*members}
        ]
        if any(step.link is not None for step in derived):
            walk = _Walk(cfg, members, derived, steps, setting)
            for number in inside:
                blocks[number] = list(walk.measured(blocks[number]))
            blocks[next(iter(blocks))] += walk.opening()


def _listed(names: Sequence[str]) -> str:
    return " and ".join(f"`{name}`" for name in dict.fromkeys(names))


def _writers(steps: Sequence[Mutation]) -> str:
    calls = [call for call in dict.fromkeys(step.call for step in steps) if call]
    named = [f"`{as_written(call)}`" if "(" in call else call for call in calls]
    named = named if len(named) <= _MOST_NAMED else ["the loop's calls"]
    stores = ["a store that names no link"] * any(step.call is None for step in steps)
    return " or ".join([*named, *stores])


def _is_named_by(step: Derivation, derived: Sequence[Derivation]) -> bool:
    """Whether it only follows a pointer to a link, as `*at` does after `at = &node->next`."""
    return not step.member and any(other.link is None and other.member for other in derived)


class _Walk:
    def __init__(
        self,
        cfg: Builder,
        members: Sequence[Var],
        derived: Sequence[Derivation],
        steps: Sequence[Encoded],
        setting: Setting,
    ) -> None:
        starts, earlier, tests, cells, assumes_more = setting
        self._contents = [cell.variable for cell in cells if not cell.needs.isdisjoint(members)]
        self._cfg = cfg
        self._links = [step.link for step in derived if step.link is not None]
        self._heights = {member: self._ghost(self._text(member)) for member in members}
        first = [starts[member] for member in members if member in starts]
        first = first or [text for text in map(self._text, members) if TEMPORARY not in text][:1]
        names = list(dict.fromkeys(step.member for step in derived if step.member))
        shape = "structure" if len(names) > 1 else "list"
        by = f" by {_listed(names)}" if names else ""
        self._sentinel = self._sentinel_of(tests, steps, first) if len(names) == 1 else None
        claim = f"leads to {self._sentinel.text}" if self._sentinel else "is acyclic"
        sentence = f"the {shape} from {_listed(first) or 'its first node'}{by} {claim}"
        sentence += RELINKED * any(map(earlier.overlaps, self._links))
        self._link_names = {
            s.member.rpartition(".")[2] for s in derived if not _is_named_by(s, derived)
        }
        self._link_cells = {cell.variable for cell in cells if self._is_link(cell)}
        self._trusts = assumes_more
        if trusted := [step for step in steps if self._is_trusted(step)]:
            sentence += f", and is not relinked by {_writers(trusted)}"
        self._is_acyclic = cfg.hypothesis(sentence, in_hangs=0)
        self._intact = None  # the links of the nodes below this height keep the order
        if any(map(self._disturbs, steps)):
            hidden = Meaning(Aspect.BOOKKEEPING)
            self._intact = cfg.variable("%intact", Symbol("<intact nodes>", meaning=hidden))

    def _sentinel_of(
        self, tests: Sequence[Expr], steps: Sequence[Encoded], first: Sequence[str]
    ) -> _Sentinel | None:
        """The fixed pointer from which the walk starts, if it is compared with that alone."""
        ends = set()
        for test in (t for t in subterms(tests) if isinstance(t, App) and t.op is Op.ZERO):
            for term, factor in build.linear_parts(test.args[0])[0].items():
                if term in self._heights:
                    ends.add(build.weighted_sum((1, term), (-factor, test.args[0])))
        if len(ends) != 1 or len(first) != 1:
            return None
        terms, offset = build.linear_parts(end := ends.pop())
        written = {step.target for step in steps if isinstance(step, Assign | Havoc)}
        match list(terms.items()):
            case [(Var() as owner, 1)] if owner not in written:
                name = self._text(owner)
                if first[0] == name or first[0].startswith((f"{name}->", f"{name}.")):
                    text = f"its head in `{name}`" if offset else f"`{name}`"
                    return _Sentinel(end, text, first[0] == name)
        return None

    def _text(self, pointer: Var) -> str:
        meaning = self._cfg.symbols[pointer].meaning
        return meaning.subject if meaning else TEMPORARY

    def _ghost(self, text: str) -> Var:
        meaning = Meaning(Aspect.OBJECT, text, is_node=True)
        return self._cfg.variable("%height", Symbol(f"height({text})", _HEIGHTS, meaning=meaning))

    def _any(self, variable: Var, where: Expr = TRUE) -> Havoc:
        return Havoc(variable, Origin.INEXACT, self._cfg.position, "a node", where=where)

    def opening(self) -> list[Encoded]:
        heights = self._heights.values()
        if self._intact is None:
            return []
        above = build.and_(*[build.lt(height, self._intact) for height in heights])
        return [*map(self._any, heights), self._any(self._intact, above)]

    def _disturbs(self, step: Encoded) -> bool:
        if not isinstance(step, Mutation) or step.value is const(0):
            return False
        return any(map(step.access.overlaps, self._links))

    def _is_trusted(self, step: Encoded) -> TypeGuard[Mutation]:
        """Whether it may write a link without saying so, and the hypothesis is to cover that."""
        if not (self._trusts and isinstance(step, Mutation) and self._disturbs(step)):
            return False
        if step.member:  # a link without a name may be any member
            return self._link_names.isdisjoint(("", step.member.rpartition(".")[2]))
        return step.base not in self._heights

    def _is_link(self, cell: Cell) -> bool:
        """Whether it is a link of a node that a variable points to."""
        owner, *others = cell.needs or [None]
        is_own = owner in self._heights and not others
        return is_own and cell.variable in self._heights and cell.access in self._links

    def measured(self, steps: Sequence[Encoded]) -> Iterator[Encoded]:
        heights, due = self._heights, {}
        spared: set[Var] = set()  # the links that the last write leaves, by the hypothesis
        for step in steps:
            yield step
            if isinstance(step, Derivation) and step.base in heights:
                due[step.target] = step
            elif isinstance(step, Havoc) and step.target in spared:
                spared.remove(step.target)
                height = heights[step.target]
                yield self._any(other := self._cfg.copy_of(height))
                yield Assign(height, build.ite(self._is_acyclic, height, other))
            elif isinstance(step, Assign | Havoc) and step.target in heights:
                yield from self._defined(step, due.pop(step.target, None))
            elif isinstance(step, Mutation) and self._intact and self._disturbs(step):
                after = self._intact_after(step, self._intact)
                if self._is_trusted(step):
                    spared = self._link_cells.intersection(step.forgotten)
                    after = build.ite(self._is_acyclic, self._intact, after)
                yield Assign(self._intact, after)

    def _defined(self, step: Assign | Havoc, derivation: Derivation | None) -> Iterator[Encoded]:
        height = self._heights[step.target]
        source = step.value if isinstance(step, Assign) else None
        if derivation and derivation.link is None:
            source = derivation.base
        if isinstance(source, Var) and source in self._heights:
            yield Assign(height, self._heights[source])
        else:
            yield Assign(height, const(0)) if source is const(0) else self._any(height)
        if derivation and derivation.link is not None:
            owner = self._heights[derivation.base]
            is_intact = build.lt(owner, self._intact) if self._intact else TRUE
            if self._sentinel:  # the link into it or the one out of it closes the ring
                node = step.target if self._sentinel.is_first else derivation.base
                is_intact = build.and_(is_intact, build.ne(node, self._sentinel.address))
            descent = build.implies(
                build.and_(self._is_acyclic, is_intact), build.lt(height, owner)
            )
            yield Lemma((step.target, height, *self._contents), Assume(descent))

    def _intact_after(self, store: Mutation, intact: Var) -> Expr:
        if store.base is None or store.base not in self._heights:
            return const(0)
        owner = self._heights[store.base]
        value = self._heights.get(store.value) if isinstance(store.value, Var) else None
        descends = build.lt(value, owner) if value else FALSE
        return build.ite(build.or_(descends, build.le(intact, owner)), intact, owner)
