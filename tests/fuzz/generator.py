"""Random small C programs, each with its own meaning as a list of instructions.

Nothing here comes from the prover. An instruction maps a state to the (instruction number, state)
pairs that can follow; a run ends where there are none.
"""

import operator
import random
from collections.abc import Callable
from typing import NamedTuple

LARGEST = 1 << 20  # of an `int`, so that no expression overflows
CELLS = 3


class UnboundedError(Exception):
    """The program leaves the small state space."""


class Term(NamedTuple):
    text: str
    value: Callable


class Program(NamedTuple):
    text: str
    instructions: list
    first_state: tuple


def _quotient(a, b):
    return abs(a) // b * (1 if a >= 0 else -1)


def _int(value):
    if abs(value) > LARGEST:
        raise UnboundedError
    return value


CONVERSIONS = {
    "int": _int,
    "unsigned char": lambda value: value % 256,
    "signed char": lambda value: (value + 128) % 256 - 128,
    "_Bool": lambda value: int(value != 0),
}
BY_CONSTANT = {
    "*": operator.mul,
    "/": _quotient,
    "%": lambda a, b: a - b * _quotient(a, b),
    "&": operator.and_,
    "^": operator.xor,
    ">>": operator.rshift,
}
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
INPUTS = {
    "__VERIFIER_nondet_bool()": range(2),
    "__VERIFIER_nondet_int() % 3": range(-2, 3),
    "__VERIFIER_nondet_int() % 6": range(-5, 6),
    "__VERIFIER_nondet_uchar() & 7": range(8),
}
PRELUDE = """\
extern int __VERIFIER_nondet_int(void);
extern _Bool __VERIFIER_nondet_bool(void);
extern unsigned char __VERIFIER_nondet_uchar(void);
extern void __VERIFIER_assume(int);
"""


def generate(seed):
    return _Generator(seed).program()


class _Label:
    """The number of an instruction, known once the label is placed."""

    number = None


class _Generator:
    """The state holds the variables, then the cells of the array `a`."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        kinds = ["int"] * 6 + ["unsigned char", "signed char", "_Bool"]
        self.kinds = ["int", *self.random.choices(kinds, k=self.random.randint(1, 2))]
        self.names = "xyz"[: len(self.kinds)]
        self.has_array = self.random.random() < 0.15
        self.code = []
        self.functions = []
        self.labels = 0

    def program(self):
        body = [self.read(index) for index in range(len(self.names))]
        for _ in range(self.random.choice((1, 1, 1, 2))):
            body += [self.simple() for _ in range(self.random.randint(0, 1))]
            body.append(self.loop(depth=2))
        self.code.append(lambda state: [])
        declarations = [f"{k} {name};" for k, name in zip(self.kinds, self.names, strict=True)]
        declarations += [f"int a[{CELLS}];"] * self.has_array
        main = f"int main(void) {_block([*body, 'return 0;'])}"
        text = PRELUDE + "\n".join([*declarations, *self.functions, main]) + "\n"
        return Program(text, self.code, (0,) * (len(self.names) + CELLS))

    def chance(self, probability):
        return self.random.random() < probability

    def variable(self, index=None):
        index = self.random.randrange(len(self.names)) if index is None else index
        return Term(self.names[index], operator.itemgetter(index))

    def constant(self, low=-3, high=8):
        value = self.random.randint(low, high)
        return Term(f"({value})" if value < 0 else str(value), lambda state: value)

    def cell(self):
        """The text of an array cell, and its place in the state."""
        index, first = self.variable(), len(self.names)
        text = f"a[({index.text} % {CELLS} + {CELLS}) % {CELLS}]"
        return Term(text, lambda state: first + index.value(state) % CELLS)

    def term(self, depth=2):
        if self.has_array and self.chance(0.25):
            cell = self.cell()
            return Term(cell.text, lambda state: state[cell.value(state)])
        if depth == 0 or self.chance(0.35):
            return self.variable() if self.chance(0.7) else self.constant()
        if self.chance(0.6):
            operations = {"+": operator.add, "-": operator.sub}
            return self.combine(operations, self.term(depth - 1), self.term(depth - 1))
        return self.combine(BY_CONSTANT, self.term(depth - 1), self.constant(2, 4))

    def combine(self, operations, left, right):
        sign, apply = self.random.choice(list(operations.items()))
        text = f"({left.text} {sign} {right.text})"
        return Term(text, lambda state: apply(left.value(state), right.value(state)))

    def test(self):
        if self.chance(0.2):
            return self.combine({"&&": operator.and_, "||": operator.or_}, self.test(), self.test())
        return self.combine(RELATIONS, self.variable(), self.term(self.random.randint(0, 1)))

    def place(self, label=None):
        label = label or _Label()
        label.number = len(self.code)
        return label

    def jump(self, label):
        self.code.append(lambda state: [(label.number, state)])

    def unless(self, test, label):
        """Go on if `test` holds, and else to `label`. Without a test, either may happen."""
        following = len(self.code) + 1

        def branch(state):
            outcomes = (True, False) if test is None else (test.value(state),)
            return [(following if outcome else label.number, state) for outcome in outcomes]

        self.code.append(branch)
        return "(__VERIFIER_nondet_int())" if test is None else test.text

    def store(self, place, kind, values):
        following, convert = len(self.code) + 1, CONVERSIONS[kind]

        def assign(state):
            at = place(state)
            return [(following, (*state[:at], convert(v), *state[at + 1 :])) for v in values(state)]

        self.code.append(assign)

    def assign(self, index, term):
        self.store(lambda state: index, self.kinds[index], lambda state: [term.value(state)])
        return f"{self.names[index]} = {term.text};"

    def read(self, index):
        text, values = self.random.choice(list(INPUTS.items()))
        self.store(lambda state: index, self.kinds[index], lambda state: values)
        return f"{self.names[index]} = {text};"

    def simple(self):
        index = self.random.randrange(len(self.names))
        if self.has_array and self.chance(0.3):
            cell, term = self.cell(), self.term(1)
            self.store(cell.value, "int", lambda state: [term.value(state)])
            return f"{cell.text} = {term.text};"
        if self.chance(0.12):
            return self.read(index)
        if self.chance(0.06):
            test, following = self.test(), len(self.code) + 1
            self.code.append(lambda state: [(following, state)] * bool(test.value(state)))
            return f"__VERIFIER_assume{test.text};"
        return self.assign(index, self.term())

    def statements(self, depth, exits):
        """`exits` has the statements that leave the innermost loop, each with its label."""
        return [self.statement(depth, exits) for _ in range(self.random.randint(1, 2))]

    def statement(self, depth, exits):
        if depth == 0 or self.chance(0.5):
            return self.simple()
        if self.chance(0.2):
            return self.loop(depth - 1)
        otherwise, end = _Label(), _Label()
        test = self.unless(None if self.chance(0.25) else self.test(), otherwise)
        if self.chance(0.3):
            leave, label = self.random.choice(exits)
            self.jump(label)
            self.place(otherwise)
            return f"if {test} {leave}"
        then = _block(self.statements(depth - 1, exits))
        self.jump(end)
        self.place(otherwise)
        rest = f" else {_block(self.statements(depth - 1, exits))}" if self.chance(0.5) else ""
        self.place(end)
        return f"if {test} {then}{rest}"

    def counter(self):
        """A test, and an assignment that moves toward its limit, or nearly."""
        index = self.random.randrange(len(self.names))
        signs, move = self.random.choice(((("<", "<=", "<", "!="), "+"), ((">", ">=", ">"), "-")))
        variable = self.variable(index)
        limit = self.constant() if self.chance(0.7) else self.term(1)
        test = self.combine({sign: RELATIONS[sign] for sign in signs}, variable, limit)
        stride = self.constant(1, 2) if self.chance(0.85) else self.variable()
        apply = operator.add if move == "+" else operator.sub
        return test, index, self.combine({move: apply}, variable, stride)

    def loop(self, depth):
        test, index, moved = self.counter()
        if self.chance(0.15):
            test = self.test()
        form = self.random.choice(("while", "while", "for", "do", "goto", "recursion"))
        self.labels += 1
        name = f"again{self.labels}"
        head, step, bottom, end = self.place(), _Label(), _Label(), _Label()
        exits = {
            "while": [("break;", end), ("continue;", head)],
            "for": [("break;", end), ("continue;", step)],
            "do": [("break;", end), ("continue;", bottom)],
            "goto": [(f"goto {name};", head)],
            "recursion": [("return;", end)],
        }[form]
        if form != "do":
            self.unless(test, end)
        body = self.statements(depth, exits)
        self.place(step)
        advance = self.assign(index, moved)
        self.place(bottom)
        if form == "do":
            self.unless(test, end)
        self.jump(head)
        self.place(end)
        if form == "recursion":
            call = f"{name}();"
            inside = f"if {test.text} {_block([*body, advance, call])}"
            self.functions.append(f"void {name}(void) {_block([inside])}")
            return call
        return {
            "while": f"while {test.text} {_block([*body, advance])}",
            "for": f"for (; {test.text}; {advance[:-1]}) {_block(body)}",
            "do": f"do {_block([*body, advance])} while {test.text};",
            "goto": f"{name}: if {test.text} {_block([*body, advance, f'goto {name};'])}",
        }[form]


def _block(statements):
    lines = (line for statement in statements for line in statement.splitlines())
    return "{\n" + "".join(f"    {line}\n" for line in lines) + "}"
