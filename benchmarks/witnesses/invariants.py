"""A witness of termination as assertions in the C text."""

from __future__ import annotations

import re

from benchmarks.witnesses.formats import Item, Witness, require
from benchmarks.witnesses.text import LOOPS, Text

_EARLIER = re.compile(r"\\at\((.*?), AnyPrev\)")
_KEPT = 16  # the first visits that each one is held against, and as many of the latest


def with_assertions(text: Text, witness: Witness) -> str:
    for item in witness.updates:
        first = text.index(item)
        require(
            text.words[first - 1] in ";{}:", f"no statement starts at {item.line}:{item.column}"
        )
        text.after(text.end_of(first), item.text)
    for item in witness.invariants:
        code = _relation(item) if "transition" in item.kind else _fact(item)
        code = f"{{ witness_begin({item.line}); {code} witness_end(); }}"
        if item.kind.startswith("loop"):
            text.wrap_condition(text.index(item, LOOPS), f"({code}),", "")
        else:
            text.run_before(item, text.index(item), code)
    tested = "const int witness_is_lasso = 0;"
    return f"{tested} {' '.join(witness.ghosts)}\n#line 1\n{text.edited()}"


def _fact(item: Item) -> str:
    return f'if (!({item.text})) witness_refute("an invariant fails");'


def _relation(item: Item) -> str:
    """It must hold for each earlier visit, and fail if no value has changed."""
    terms = list(dict.fromkeys(_EARLIER.findall(item.text)))
    past = {term: f"witness_past{number}" for number, term in enumerate(terms)}
    between = _EARLIER.sub(lambda match: f"{past[match[1]]}[witness_k]", item.text)
    standing = _EARLIER.sub(r"(\1)", item.text)
    arrays = "".join(f"static __typeof__(({t}) + 0) {past[t]}[{2 * _KEPT}];" for t in terms)
    stores = "".join(f"{past[term]}[witness_k] = {term};" for term in terms)
    return (
        f"static int witness_n; int witness_k; {arrays}"
        f"for (witness_k = 0; witness_k < witness_n && witness_k < {2 * _KEPT}; witness_k++)"
        f' if ({between}) witness_count(); else witness_refute("a transition invariant fails");'
        f'if ({standing}) witness_refute("a transition invariant lets a state repeat");'
        f"witness_k = witness_n < {_KEPT} ? witness_n : {_KEPT} + witness_n % {_KEPT};"
        f"witness_n++; {stores}"
    )
