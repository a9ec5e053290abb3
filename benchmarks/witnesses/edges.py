"""The edges of a GraphML lasso as inputs and assertions in the C text."""

from __future__ import annotations

from collections import defaultdict

from benchmarks.witnesses.formats import Item, Witness, WitnessError, require
from benchmarks.witnesses.text import LOOPS, NONDET, Text

_HEAD = ("head",)


class Edges:
    """Edges name only lines, so all places of one kind on a line share a number."""

    def __init__(self, text: Text, places: dict[object, int], witness: Witness) -> None:
        self._text = text
        self._places = places
        self._lines: dict[int, list[int]] = defaultdict(list)
        for index, token in enumerate(text.tokens):
            self._lines[token.line].append(index)
        self._calls: set[int] = set()
        self._witness = witness

    def finish(self) -> None:
        """The recurrent set is tested if a test of its loop is next to the head of the cycle."""
        text, witness = self._text, self._witness
        first, last = witness.cycle[0], witness.cycle[-1]
        is_entered = last.kind == "enterLoopHead"
        beside = first if is_entered else last
        for keyword in list(text.tests()):
            left, right = text.condition(keyword)
            line = text.tokens[keyword if right == left + 1 else left + 1].line
            head = text.words[keyword] in LOOPS
            opening = f"witness_branch({self._places[_HEAD]}, 1)," * head
            if text.words[keyword] in ("while", "for") and beside[:2] == ("control", line):
                check = f"witness_recurs(!!({witness.recurrent_set})),"
                opening += check if is_entered else ""
                closing = ")" if is_entered else f") && ({check} 1)"
            else:
                closing = ")"
            if text.words[keyword] == "do":
                text.run_before(first, keyword + 1, opening.replace("),", ");"))
                opening = ""
            opening += f"witness_branch({self._places['control', line]}, !!"
            text.wrap_condition(keyword, opening, closing)
        jumps = {text.words[index + 1] for index, word in enumerate(text.words) if word == "goto"}
        for index, word in enumerate(text.words):
            is_label = word in jumps and text.words[index + 1] == ":"
            if is_label and text.words[index - 1] in (*";{}:)", "else"):
                text.after(index + 1, f"if (!witness_branch({self._places[_HEAD]}, 1)); else")

    def step(self, item: Item) -> tuple[object, str]:
        if item.kind == "control":
            return ("control", item.line), item.outcome("condition-")
        if item.kind == "enterLoopHead":
            return _HEAD, "1"
        if item.kind == "enterFunction":
            return self._entry(item), "1"
        require(len(item.equations()) == 1, f"line {item.line} fixes no input")
        [(name, value)] = item.equations().items()
        text, line = self._text, self._lines[item.line or 0]
        declared = next((i for i in line if text.words[i] == name and text.declares_bare(i)), None)
        if declared is not None and not self._is_assigned_input(name, line):
            if (name, item.line) not in self._places:
                text.after(declared, f"= witness_value({self._places[name, item.line]})")
            return (name, item.line), value
        for index in line:
            is_call = NONDET.fullmatch(text.words[index]) and text.words[index + 1] == "("
            if is_call and index not in self._calls:
                self._calls.add(index)
                text.before(index, f"(witness_call({self._places['call', item.line]}),")
                text.after(text.partner[index + 1], ")")
        is_hidden = self._calls.isdisjoint(line)
        return ("call", item.line), f"{value}, 2, {value}" if is_hidden else value

    def _is_assigned_input(self, name: str, line: list[int]) -> bool:
        words = self._text.words
        return any(words[i : i + 2] == [name, "="] and NONDET.match(words[i + 2]) for i in line)

    def _entry(self, item: Item) -> object:
        text = self._text
        for index, word in enumerate(text.words):
            if word == item.text and not text.depth[index] and text.words[index + 1] == "(":
                body = text.partner[index + 1] + 1
                if text.words[body] == "{":
                    text.after(body, f"witness_branch({self._places[item]}, 1);")
                    return item
        raise WitnessError(f"there is no function {item.text}")
