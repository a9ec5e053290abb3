"""Trees carried backward over linear paths: filter, assignment and step (Urban 2015, 5.2.3)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce

from function.domains.linear import Linear
from function.domains.numeric.region import Domain, Region
from function.domains.trees.cuts import Cut, cut_of, cuts_of, holds, narrow, within
from function.domains.trees.lattice import add
from function.domains.trees.leaves import ZERO, Leaf, Ordinals, Rank
from function.domains.trees.tree import Fragment, Node, Tree, assemble, cells
from function.ir.expr import Var
from function.tuples import NamedTuple

Updates = Mapping[Var, Linear]


class Action(NamedTuple):
    """What a path tests and costs. Its `hidden` variables take any values that the guard allows."""

    guard: tuple[Cut, ...]
    hidden: tuple[Var, ...]
    steps: int


# The trees that an action leads to, each with the values of its variables. Their ranks add up.
Continuation = Sequence[tuple[Tree, Updates]]


class Transfer(NamedTuple):
    """`nodes` limits the cuts. `poll` is called now and then, and may raise to stop the work."""

    nodes: Domain
    ordinals: Ordinals
    precise: bool
    poll: Callable[[], None]

    def before(self, options: Sequence[tuple[Action, Continuation]], region: Region) -> Tree:
        """The worst of all enabled options (Algorithm 6). Without any, the run is over."""

        def worst(found: list[Leaf], cell: Region) -> Leaf:
            self.poll()
            return self.ordinals.approximation_join([(cell, f) for f in found or [ZERO]], cell)

        fragments = [part for option in options for part in self._fragments(*option, region)]
        return assemble(fragments, region, worst)

    def _fragments(
        self, action: Action, continuation: Continuation, region: Region
    ) -> Iterator[Fragment]:
        """Algorithms 11 and 12, for a whole path at once."""
        enabled = within(region, action.guard)
        if enabled is None:
            return
        guard = self.filter(action, region)
        moved = [_substitute(tree, updates, enabled) for tree, updates in continuation]
        for cuts, exact, leaf in cells(reduce(lambda a, b: add(a, b, enabled), moved), enabled):
            self.poll()
            kept = [*guard, *self._assign(cuts, exact, enabled, action.hidden)]
            if not isinstance(leaf, Rank):
                yield kept, leaf
            elif not any(function.mentions(action.hidden) for function in leaf.coefficients):
                yield kept, leaf.after(action.steps)
            elif (cell := within(region, kept)) is not None:
                bound = self.ordinals.upper_bound([(exact, leaf)], cell, action.hidden)
                yield kept, bound.after(action.steps) if isinstance(bound, Rank) else bound

    def filter(self, action: Action, region: Region) -> Sequence[Cut]:
        """Cuts around the states of `region` in which the action may be enabled."""
        kept = [cut for cut in action.guard if self.allows(cut, action.hidden)]
        enabled = within(region, action.guard)
        if len(kept) == len(action.guard) or enabled is None:
            return kept
        return [*kept, *self._shadow(enabled, action.hidden)]

    def _assign(
        self, cuts: Sequence[Cut], exact: Region, enabled: Region, hidden: Sequence[Var]
    ) -> list[Cut]:
        """Cuts around the states that may get to a cell.

        A cut that cannot label a node is approximated by itself, or in the precise strategy
        together with the rest of its cell (Courant and Urban 2017, section 3.1).
        """
        kept = [cut for cut in cuts if self.allows(cut, hidden)]
        if len(kept) == len(cuts):
            return kept
        parts = [exact] if self.precise else [narrow(enabled, c) for c in cuts if c not in kept]
        return kept + [cut for part in parts for cut in self._shadow(part, hidden)]

    def allows(self, cut: Cut, hidden: Sequence[Var] = ()) -> bool:
        """Whether `cut` can label a node."""
        terms = cut.constraint.form.terms
        return self.nodes.represents(cut.constraint) and not any(v in hidden for v, _ in terms)

    def _shadow(self, region: Region, hidden: Sequence[Var]) -> tuple[Cut, ...]:
        constraints = region.forget(hidden).constraints()
        if not all(map(self.nodes.represents, constraints)):
            constraints = self.nodes.of(constraints).constraints()
        return cuts_of(constraints)


def _substitute(tree: Tree, updates: Updates, region: Region) -> Tree:
    """`tree` in terms of the state before the updates. Its cuts are no longer in order."""
    if not isinstance(tree, Node):
        return tree.substitute(updates) if isinstance(tree, Rank) else tree
    cut = cut_of(tree.cut.constraint.substitute(updates))
    answer = holds(region, cut)
    if answer is not None:
        return _substitute(tree.yes if answer else tree.no, updates, region)
    yes = _substitute(tree.yes, updates, narrow(region, cut))
    no = _substitute(tree.no, updates, narrow(region, cut.opposite))
    return yes if yes == no else Node(cut, yes, no)
