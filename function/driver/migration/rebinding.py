"""Rebinding: guessing what the names of an old proof are called now. The checker judges it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

from function.ir.expr import Sort, Var, var, variables
from function.ir.system import Location, System
from function.proof.certificate import Proof, Termination
from function.proof.labels import labels_of
from function.proof.renaming import START, rename

_COUNTER = re.compile(r"[#@]\d+|\?\d+(?![\d:])")
_POSITION = re.compile(r"[:?]\d+:\d+")
_TEMPORARY = "%t"  # how format 1 names a value that has no name in the source

Key = Callable[[str], str | None]


def rebind(proof: Proof, system: System, labelled: bool) -> Proof:
    """`proof` has labels, or the names of format 1. What has no counterpart gets a name unheard of.

    The precondition is the claim, so its inputs are bound only where there is no choice.
    """
    labels = labels_of(system)
    used: dict[Location, set[Var]] = defaultdict(set)

    def note_place(at: Location) -> Location:
        used.setdefault(at, set())
        return at

    def note_name(at: Location, variable: Var) -> Var:
        used[at].add(variable)
        return variable

    rename(proof, note_place, note_name)
    known = {at: label if labelled else at for at, label in labels.locations.items()}
    places = _match(used, known, [_whole, _stem, _function_and_line], sure=False)
    rank = {variable: index for index, variable in enumerate(labels.variables)}
    claimed = variables(proof.precondition) if isinstance(proof, Termination) else []
    names: dict[tuple[Location, Var], Var] = {}
    for at, now in places.items():
        choices = {c.variable for step in system.outgoing[now] for c in step.choices if c.exact}
        for scope in (choices, system.points[now].variables):
            for sort in (Sort.INT, Sort.ARRAY):
                old = [
                    v for v in used[at] if v.sort is sort and _is_choice(v) == (scope is choices)
                ]
                new = sorted((v for v in scope if v.sort is sort), key=rank.__getitem__)
                shown = {v.name: labels.variables[v].name for v in new}
                sure = at == START and bool(claimed)
                match = _match_labels if labelled else _match_format_1
                found = match([v.name for v in old], shown, sure, system)
                names |= {(at, var(a, sort)): var(b, sort) for a, b in found.items()}
    return rename(
        proof,
        lambda at: places.get(at, f"{at} (gone)"),
        lambda at, v: names.get((at, v)) or var(f"{v.name} (gone)", v.sort),
    )


def _is_choice(variable: Var) -> bool:
    return re.search(r"\?\d", variable.name) is not None


def _match_labels(
    old: Collection[str], labels: Mapping[str, str], sure: bool, _: System
) -> dict[str, str]:
    keys = [_whole, _stem, _position] if sure else [_whole, _stem, _position, _text, _anything]
    return _match(old, labels, keys, sure)


def _match_format_1(
    old: Collection[str], labels: Mapping[str, str], sure: bool, system: System
) -> dict[str, str]:
    """A name is the C name and counters, which may have shifted while their order stayed."""
    named = [name for name in old if not name.startswith(_TEMPORARY)]
    found = _match(named, labels, [_text], sure=True)

    def more(among: Iterable[str], new: Iterable[str], keys: Sequence[Key], sure: bool) -> None:
        taken = set(found.values())
        free = {name: name for name in new if name not in taken}
        found.update(_match([name for name in among if name not in found], free, keys, sure))

    more(named, labels, [_stem, _unqualified], sure=True)
    symbols = {name: system.symbols.get(var(name)) for name in labels}
    nameless = [name for name, s in symbols.items() if not s or not s.scope or s.meaning]
    more([name for name in old if name not in named], nameless, [_anything], sure=True)
    more(old, labels, [_whole] if sure else [_whole, _stem, _anything], sure)
    return found


def _match(
    old: Iterable[str], new: Mapping[str, str], keys: Sequence[Key], sure: bool
) -> dict[str, str]:
    """Pair old names with the keys of `new`, whose values are compared, by one likeness after
    another. Namesakes are paired in order: if it must be `sure`, only when they are equally many.
    """
    found: dict[str, str] = {}
    ordered = sorted(old, key=lambda name: ([*map(int, re.findall(r"\d{1,9}", name))], name))
    ordered.sort(key=lambda name: "#" in name)  # the first of its kind has no counter
    for key in keys:
        groups: dict[str | None, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        taken = set(found.values())
        for name in ordered:
            if name not in found:
                groups[key(name)][0].append(name)
        for name, shown in new.items():
            if name not in taken:
                groups[key(shown)][1].append(name)
        for likeness, (before, now) in groups.items():
            if likeness is not None and (len(before) == len(now) or not sure):
                found.update(zip(before, now, strict=False))
    return found


def _whole(name: str) -> str:
    return name


def _stem(name: str) -> str:
    return _COUNTER.sub("", name)


def _unqualified(name: str) -> str:
    """Without the function's name, as in `f.n`."""
    return _stem(name).split(".", 1)[-1]


def _position(name: str) -> str | None:
    found = _POSITION.search(name)
    return found and found[0]


def _text(name: str) -> str:
    return _stem(_POSITION.sub("", name))


def _function_and_line(name: str) -> str:
    return ":".join(_stem(name).split(":")[:2])


def _anything(_: str) -> str:
    return ""
