"""Concrete execution of a program."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from function.ir.evaluate import ArrayValue, Value, evaluate_nodes
from function.ir.expr import Expr, Sort, Var, subterms
from function.ir.program import (
    Assign,
    Assume,
    Branch,
    Call,
    Havoc,
    Jump,
    Leave,
    Mark,
    Procedure,
    Program,
)

Site = tuple[int, int]  # a block, and the index of a statement in it
Oracle = Callable[[Havoc, Site], Value]


class State(dict[Var, Value]):
    """The variables of one call. One that was never written reads as zero."""

    def __missing__(self, variable: Var) -> Value:
        return ArrayValue(0, {}) if variable.sort is Sort.ARRAY else 0


class Machine:
    """One run of a program, in which `oracle` gives the value of each `Havoc`."""

    def __init__(self, program: Program, oracle: Oracle) -> None:
        self.program = program
        self.oracle = oracle
        self.state = State()
        self.depth = 0  # of the call stack
        self._nodes: dict[Expr, list[Expr]] = {}

    def value(self, expr: Expr) -> Value:
        nodes = self._nodes.get(expr)
        if nodes is None:
            nodes = self._nodes[expr] = subterms((expr,))
        return evaluate_nodes(nodes, self.state)[expr.serial]

    def run(self) -> Iterator[int | Mark | Havoc]:
        """Yield each block's number on arrival, and each `Mark` and `Havoc` once it has run."""
        stack = [self._activation(self.program.procedures[self.program.entry], State())]
        while stack:
            self.depth = len(stack)
            event = next(stack[-1], Leave.RETURN)
            if event is Leave.STOP:
                return
            if event is Leave.RETURN:
                stack.pop()
            elif isinstance(event, Call):
                callee = self.program.procedures[event.callee]
                arguments = zip(callee.parameters, map(self.value, event.arguments), strict=True)
                stack.append(self._activation(callee, State(arguments)))
            else:
                yield event

    def _activation(
        self, procedure: Procedure, state: State
    ) -> Iterator[int | Mark | Havoc | Call | Leave]:
        self.state = state
        number = procedure.entry
        while True:
            yield number
            block = procedure.blocks[number]
            for index, statement in enumerate(block.statements):
                match statement:
                    case Assign(target, value):
                        state[target] = self.value(value)
                    case Assume(condition):
                        if not self.value(condition):
                            yield Leave.STOP
                    case Havoc():
                        state[statement.target] = self.oracle(statement, (number, index))
                        yield statement
                    case Call(callee, _, results):
                        yield statement
                        outputs = [self.state[v] for v in self.program.procedures[callee].outputs]
                        state.update(zip(results, outputs, strict=True))
                        self.state = state
                    case Mark():
                        yield statement
            match block.terminator:
                case Jump(target_block):
                    number = target_block
                case Branch(condition, then, otherwise):
                    number = then if self.value(condition) else otherwise
                case Leave():
                    yield block.terminator
