"""Mutants of valid certificates pass exactly if they are still valid, as enumeration decides."""

import copy
import itertools
import json
import random
import time
from collections import Counter

import pytest

import function
from function.driver.translation import translate
from function.errors import InputError
from function.ir import build as b
from function.ir.expr import TRUE, const
from function.proof.certificate import Piece
from function.proof.checker import check
from function.proof.document import bind, loads
from function.proof.obligations import RefusalError
from tests.proof.test_checker import Case, x, y

STATES = list(itertools.product(range(8), repeat=2))
BOX = b.and_(b.between(x, 0, 7), b.between(y, 0, 7))
INSIDE = "if (x < 0 || x > 7 || y < 0 || y > 7) return 0;"


def term(row):
    return b.weighted_sum((row[0], x), (row[1], y), constant=row[2])


def value(row, state):
    return row[0] * state[0] + row[1] * state[1] + row[2]


def passes(system, proof):
    try:
        check(system, proof, time.monotonic() + 60)
    except RefusalError as refusal:
        assert refusal.refuted
        return False
    return True


def nudge(rows, chance):
    chance.choice(rows)[chance.randrange(3)] += chance.choice((-2, -1, 1, 2))


def test_changed_coefficients_and_dropped_pieces():
    case = Case(INSIDE + "while (x != y) if (x > y) x--; else y--;")
    chance, seen = random.Random(1), Counter()
    for _ in range(150):
        pieces = [([1, -1, 0], [1, -1, 0]), ([-1, 1, 0], [-1, 1, 0])]
        if chance.random() < 0.15:
            del pieces[chance.randrange(2)]
        nudge([row for piece in pieces for row in piece], chance)
        ranks = {
            s: next((value(rank, s) for side, rank in pieces if value(side, s) >= 0), None)
            for s in STATES
        }
        moves = [((u, v), (u - 1, v) if u > v else (u, v - 1)) for u, v in STATES if u != v]
        valid = None not in ranks.values() and all(
            ranks[old] >= 0 and ranks[new] < ranks[old] for old, new in moves
        )
        claimed = tuple(Piece(b.nonneg(term(side)), (term(rank),)) for side, rank in pieces)
        assert passes(case.system, case.ranked(pieces=claimed, invariant=BOX)) == valid, pieces
        seen[valid] += 1
    assert min(seen[True], seen[False]) >= 20


def test_widened_and_narrowed_recurrent_sets():
    case = Case(INSIDE + "while (x > y) { if (x < 7) x++; if (y > 3) y++; }")
    chance, seen = random.Random(2), Counter()
    for _ in range(150):
        rows = [[1, -1, -1], [0, -1, 3]]
        nudge(rows, chance)
        members = {s for s in STATES if all(value(row, s) >= 0 for row in rows)}
        closed = all(u > v and (min(u + 1, 7), v + (v > 3)) in members for u, v in members)
        valid = closed and (4, 1) in members
        claimed = b.and_(BOX, *[b.nonneg(term(row)) for row in rows])
        assert passes(case.system, case.endless(claimed, x=4, y=1)) == valid, rows
        seen[valid] += 1
    assert min(seen[True], seen[False]) >= 20


def test_a_constant_rank_is_no_rank():
    case = Case("while (x > 0) x--;")
    assert not any(passes(case.system, case.ranked(const(n))) for n in (-1, 0, 1))


TWINS = """int main() {{
    int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
    while (x > 0 && y > 0) if (__VERIFIER_nondet_int()) {{ x--; y += x; }} else y -= {};
}}"""
ODD_VALUES = [None, True, -1, 0, 2**70, 1.5, "", "x", "@k", [], {}, ["and"], ["or"], ["term", 0]]


def damage(document, chance):
    """Delete one value of the JSON tree, or replace it by an odd one or by another of the tree."""
    places, stack = [], [document]
    while stack:
        node = stack.pop()
        for key in node if isinstance(node, dict) else range(len(node)):
            places.append((node, key))
            stack += [node[key]] if isinstance(node[key], dict | list) else []
    (node, key), (other, other_key) = chance.choices(places, k=2)
    if chance.random() < 0.2:
        del node[key]
    else:
        node[key] = copy.deepcopy(chance.choice([chance.choice(ODD_VALUES), other[other_key]]))


@pytest.mark.parametrize(("step", "twin_step"), [(1, 0), (0, 1)])
def test_no_damage_makes_a_certificate_fit_the_twin_or_crashes_the_checker(step, twin_step):
    text = function.prove(TWINS.format(step)).certificate
    twin = translate(TWINS.format(twin_step), "p.c", loads(text, "c.json").semantics)
    chance, checked = random.Random(3), 0
    for _ in range(600):
        document = json.loads(text)
        for _ in range(chance.randint(1, 2)):
            damage(document, chance)
        try:
            proof = bind(loads(json.dumps(document), "c.json"), twin)
        except InputError:
            continue
        checked += 1
        if getattr(proof, "precondition", TRUE) is TRUE:
            with pytest.raises(RefusalError):
                check(twin, proof, time.monotonic() + 60)
    assert checked >= 50
