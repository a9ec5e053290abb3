"""A witness of non-termination as inputs and assertions in the C text.

Each place that matters gets a number, and reports to the table of steps in `runtime.c`.
"""

from __future__ import annotations

import re
from collections import defaultdict

from benchmarks.witnesses.formats import Item, Witness, WitnessError, require
from benchmarks.witnesses.text import LOOPS, Text

_EQUATION = re.compile(r"(\\result|[\w$]+) ?== ?([-\dU() ]+)")
NONDET = re.compile(r"\b(?:__VERIFIER_)?nondet\w*")
_HEAD = ("head",)

Step = tuple[object, str]  # the place, and the value that the witness wants there


def with_inputs(text: Text, witness: Witness) -> str:
    items = (*witness.stem, *witness.cycle)
    places: dict[object, int] = defaultdict(lambda: len(places) + 1)
    is_graph = witness.recurrent_set is not None
    instrument = _Graph(text, places, witness) if is_graph else _Sequence(text, places)
    steps = {item: instrument.step(item) for item in dict.fromkeys(items)}
    for item, code in instrument.assumptions.items() if not is_graph else ():
        text.run_before(item, text.index(item), code + ";")
    rows = ", ".join(f"{{{places[steps[item][0]]}, {steps[item][1]}}}" for item in items)
    return (
        f"const int witness_is_lasso = 1, witness_is_graph = {int(is_graph)},"
        f" witness_stem = {len(witness.stem)}, witness_length = {len(items)};"
        f" const struct witness_step witness_steps[] = {{{rows}}};\n#line 1\n{text.edited()}"
    )


def _equations(item: Item) -> dict[str, str]:
    """Empty unless its text is a conjunction of `name == number`."""
    matches = [_EQUATION.fullmatch(part) for part in item.text.split(" && ")]
    return {match[1]: match[2] for match in matches} if all(matches) else {}


def _truth(item: Item, prefix: str = "") -> str:
    require(item.text in (f"{prefix}true", f"{prefix}false"), f"line {item.line} has no outcome")
    return str(int(item.text.endswith("true")))


def _declares_bare(text: Text, index: int) -> bool:
    """Whether this name is being declared without an initialiser."""
    first = index
    while text.words[first - 1] not in (";", "{", "}"):
        first -= 1
    kind, second = text.words[first : first + 2]
    is_declaration = (
        kind.isidentifier() and second.isidentifier() and kind not in ("return", "goto")
    )
    is_listed = text.words[index - 1] == "," or text.words[index - 1].isidentifier()
    is_local = text.depth[index] > 0 and kind not in ("static", "extern", "else", "do")
    return is_declaration and is_listed and is_local and text.words[index + 1] in (",", ";")


class _Sequence:
    """Waypoints have exact places."""

    def __init__(self, text: Text, places: dict[object, int]) -> None:
        self._text = text
        self._places = places
        self.assumptions: dict[Item, str] = defaultdict(str)  # one applies in each pass

    def step(self, item: Item) -> Step:
        text, is_new = self._text, item[:3] not in self._places
        if item.kind == "assumption":
            return item, self._assumption(item)
        place = self._places[item[:3]]
        if item.kind == "branching":
            keyword = text.index(item, (*LOOPS, "if"))
            if is_new:
                text.wrap_condition(keyword, f"witness_branch({place}, !!", ")")
            return item[:3], _truth(item)
        last = text.index(item, (")",))
        require(item.kind == "function_return", f"{item.kind} is no waypoint of a lasso")
        require(list(_equations(item)) == ["\\result"], f"line {item.line} fixes no result")
        if is_new:
            text.before(text.partner[last] - 1, f"(witness_call({place}),")
            text.after(last, ")")
        return item[:3], _equations(item)["\\result"]

    def _assumption(self, item: Item) -> str:
        """Only a variable that the statement before left uninitialised is given its value. Any
        other must have it, for which the number is offered to a call that has no waypoint."""
        text, first, equations = self._text, self._text.index(item), _equations(item)
        earlier = range(first - 2, 0, -1) if text.words[first - 1] == ";" else ()
        bare = set()
        for index in earlier:
            if text.words[index] in (";", "{", "}"):
                break
            bare |= {text.words[index]} if _declares_bare(text, index) else set()
        given = "".join(f"{name} = {value};" for name, value in equations.items() if name in bare)
        place = self._places[item]
        test = f"witness_branch({place}, !!({item.text}));"
        self.assumptions[item._replace(text="")] += (
            f"if (witness_awaits({place})) {{{given}{test}}} else "
        )
        offered = [value for name, value in equations.items() if name not in bare]
        return f"1, 1, {offered[0]}" if offered else "1"


class _Graph:
    """Edges name only lines, so all places of one kind on a line share a number."""

    def __init__(self, text: Text, places: dict[object, int], witness: Witness) -> None:
        self._text = text
        self._places = places
        self._lines: dict[int, list[int]] = defaultdict(list)
        for index, token in enumerate(text.tokens):
            self._lines[token.line].append(index)
        self._calls: set[int] = set()
        self._tests(witness)

    def _tests(self, witness: Witness) -> None:
        """The recurrent set is tested if a test of its loop is next to the head of the cycle."""
        text, first, last = self._text, witness.cycle[0], witness.cycle[-1]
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

    def step(self, item: Item) -> Step:
        if item.kind == "control":
            return ("control", item.line), _truth(item, "condition-")
        if item.kind == "enterLoopHead":
            return _HEAD, "1"
        if item.kind == "enterFunction":
            return self._entry(item), "1"
        require(len(_equations(item)) == 1, f"line {item.line} fixes no input")
        [(name, value)] = _equations(item).items()
        text, line = self._text, self._lines[item.line or 0]
        declared = next(
            (i for i in line if text.words[i] == name and _declares_bare(text, i)), None
        )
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
