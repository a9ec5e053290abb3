"""A Merkle hash of a transition system, up to the names and the order that the process gave it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from hashlib import blake2b

from function.ir.build import linear_parts
from function.ir.expr import App, Const, Expr, Op, Var, subterms
from function.ir.system import System, Transition
from function.proof.labels import Labels

_COMMUTATIVE = (Op.ADD, Op.MUL, Op.BITAND, Op.AND, Op.OR)


def fingerprint(system: System, labels: Labels) -> str:
    """Covers all that the checker reads. No verdict rests on it: it only says when to migrate."""
    hashes: dict[Expr, str] = {}
    state = [v for point in system.points.values() for v in point.variables]
    for node in subterms([*state, *(e for step in system.transitions for e in _terms(step))]):
        hashes[node] = _hash(node, hashes, labels)
    places = labels.locations

    def table(values: Mapping[Var, Expr]) -> list[str]:
        return sorted(hashes[variable] + hashes[value] for variable, value in values.items())

    def transition(step: Transition) -> str:
        choices = sorted(
            f"{hashes[c.variable]} {c.exact} {_range(c.bounds)} {_range(c.havoc.fits)}"
            for c in step.choices
        )
        calls = [
            _digest(places[c.exit], hashes[c.guard], str(c.may_stop), *table(c.binding))
            for c in step.summaries
        ]
        formulas = (hashes[step.guard], hashes[step.facts], hashes[step.steps])
        ends = (places[step.source], places[step.target])
        return _digest(*ends, *formulas, *table(step.updates), *choices, *calls)

    symbols = ((v, system.symbols.get(v)) for v in set(state))
    ranges = [hashes[v] + _range(symbol.bounds) for v, symbol in symbols if symbol]
    points = [
        _digest(places[at], *sorted(hashes[v] for v in point.variables))
        for at, point in system.points.items()
    ]
    # A proof names a component by its first location, and a stem takes the first way that is open.
    components = [places[component.name] for component in system.components]
    steps = sorted(system.transitions, key=lambda step: (places[step.source], places[step.target]))
    return _digest(*sorted([*ranges, *points, *components]), *map(transition, steps))


def _terms(step: Transition) -> Iterator[Expr]:
    yield from (step.guard, step.facts, step.steps, *step.updates.values(), *step.call_expressions)
    yield from (choice.variable for choice in step.choices)


def _range(bounds: tuple[int, int] | None) -> str:
    return "any" if bounds is None else f"{bounds[0]:x}..{bounds[1]:x}"


def _digest(*parts: str) -> str:
    return blake2b("\0".join(parts).encode("utf-8", "backslashreplace"), digest_size=16).hexdigest()


def _hash(node: Expr, hashes: Mapping[Expr, str], labels: Labels) -> str:
    """Serial numbers decide the order of operands and the sign of an equation: both are undone."""
    if isinstance(node, Const):
        return f"{node.value:x}"
    if isinstance(node, Var):
        return _digest(node.sort.name, labels.variables.get(node, node).name)
    assert isinstance(node, App)
    if node.op is Op.ZERO:
        terms, constant = linear_parts(node.args[0])
        ordered = sorted((hashes[term], factor) for term, factor in terms.items())
        sign = 1 if ordered[0][1] > 0 else -1
        operands = [f"{sign * factor:x}*{term}" for term, factor in (*ordered, ("1", constant))]
    else:
        operands = [hashes[argument] for argument in node.args]
    return _digest(node.op.value, *(sorted(operands) if node.op in _COMMUTATIVE else operands))
