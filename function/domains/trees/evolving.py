"""New cuts from the rotation of old ones (Courant and Urban 2017, section 4.1)."""

from __future__ import annotations

from collections import Counter
from itertools import combinations

from function.domains.linear import Constraint, Linear
from function.domains.numeric.region import Region
from function.domains.trees.cuts import Cut, cut_of
from function.domains.trees.tree import Tree, cells


def evolve(later: Linear, earlier: Linear) -> Linear:
    """Turn `later` on, away from `earlier`, until some of its coefficients are zero."""
    pairs = [(k, earlier.coefficient(variable)) for variable, k in later.terms]

    def limit(u: int, v: int) -> int:
        return 0 if any((u * y - x * v) * u * x < 0 for x, y in pairs) else u

    turned = {variable: limit(k, earlier.coefficient(variable)) for variable, k in later.terms}
    return Linear.of(turned, limit(later.constant, earlier.constant))


def evolved_cuts(tree: Tree, region: Region, threshold: int) -> list[Cut]:
    """What at least `threshold` pairs of cuts on a common path evolve into."""
    pairs = dict.fromkeys(pair for c in cells(tree, region) for pair in combinations(c.cuts, 2))
    counts: Counter[Cut] = Counter()
    for earlier, later in pairs:
        form = evolve(later.constraint.form, earlier.constraint.form)
        if 0 < len(form.terms) < len(later.constraint.form.terms):
            counts[cut_of(Constraint.nonneg(form)).label] += 1
    return [cut for cut, count in counts.items() if count >= threshold]
