"""The waypoints of a YAML lasso as inputs and assertions in the C text."""

from __future__ import annotations

from collections import defaultdict

from benchmarks.witnesses.formats import Item, require
from benchmarks.witnesses.text import LOOPS, Text


class Waypoints:
    """Waypoints have exact places."""

    def __init__(self, text: Text, places: dict[object, int]) -> None:
        self._text = text
        self._places = places
        self._assumptions: dict[Item, str] = defaultdict(str)  # one applies in each pass

    def step(self, item: Item) -> tuple[object, str]:
        text, is_new = self._text, item[:3] not in self._places
        if item.kind == "assumption":
            return item, self._assumption(item)
        place = self._places[item[:3]]
        if item.kind == "branching":
            keyword = text.index(item, (*LOOPS, "if"))
            if is_new:
                text.wrap_condition(keyword, f"witness_branch({place}, !!", ")")
            return item[:3], item.outcome()
        last = text.index(item, (")",))
        require(item.kind == "function_return", f"{item.kind} is no waypoint of a lasso")
        require(list(item.equations()) == ["\\result"], f"line {item.line} fixes no result")
        if is_new:
            text.before(text.partner[last] - 1, f"(witness_call({place}),")
            text.after(last, ")")
        return item[:3], item.equations()["\\result"]

    def finish(self) -> None:
        for item, code in self._assumptions.items():
            self._text.run_before(item, self._text.index(item), code + ";")

    def _assumption(self, item: Item) -> str:
        """Only a variable that the statement before left uninitialised is given its value. Any
        other must have it, for which the number is offered to a call that has no waypoint."""
        text, first, equations = self._text, self._text.index(item), item.equations()
        earlier = range(first - 2, 0, -1) if text.words[first - 1] == ";" else ()
        bare = set()
        for index in earlier:
            if text.words[index] in (";", "{", "}"):
                break
            bare |= {text.words[index]} if text.declares_bare(index) else set()
        given = "".join(f"{name} = {value};" for name, value in equations.items() if name in bare)
        place = self._places[item]
        test = f"witness_branch({place}, !!({item.text}));"
        self._assumptions[item._replace(text="")] += (
            f"if (witness_awaits({place})) {{{given}{test}}} else "
        )
        offered = [value for name, value in equations.items() if name not in bare]
        return f"1, 1, {offered[0]}" if offered else "1"
