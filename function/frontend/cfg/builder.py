"""The builder of control-flow graphs: open blocks, variables, and the functions made so far."""

from __future__ import annotations

from collections.abc import Mapping

from function.frontend.cfg.boundary import Boundary
from function.frontend.cfg.instructions import Compare, Invoke, Note, Observe, Operation, Refuse
from function.frontend.cfg.pointers import Handle
from function.frontend.types import DataModel, Type, fixed_size
from function.ir import build
from function.ir.expr import FALSE, TRUE, Bounds, Expr, Sort, Var, const, var
from function.ir.program import (
    Aspect,
    Assume,
    Branch,
    Call,
    Havoc,
    InRange,
    Jump,
    Leave,
    Meaning,
    Origin,
    Position,
    Statement,
    Symbol,
    Terminator,
    Undefined,
)
from function.tuples import NamedTuple

TEMPORARY = "%t"  # the name of variables that the source does not have

Step = Statement | Operation | Invoke | Observe | Refuse | Note


class OpenBlock:
    __slots__ = ("steps", "terminator")

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.terminator: Terminator = Leave.STOP

    @property
    def successors(self) -> tuple[int, ...]:
        end = self.terminator
        if isinstance(end, Branch):
            return end.then, end.otherwise
        return (end.target,) if isinstance(end, Jump) else ()

    def redirect(self, targets: Mapping[int, int]) -> None:
        match self.terminator:
            case Jump(target):
                self.terminator = Jump(targets.get(target, target))
            case Branch(test, then, other):
                self.terminator = Branch(test, targets.get(then, then), targets.get(other, other))


Bodies = Mapping[str, Mapping[int, OpenBlock]]  # the reachable blocks of each reachable routine


def callees(body: Mapping[int, OpenBlock]) -> list[str]:
    return [s.callee for block in body.values() for s in block.steps if isinstance(s, Call)]


class Function(NamedTuple):
    """The graph of one C function. Its variables are its own, but for the builder's `shared`."""

    name: str
    position: Position
    entry: int
    exit: int
    parameters: tuple[Var | Handle | None, ...]  # None for a value that is not tracked
    result: Var | Handle | None
    is_model: bool = False  # of the library, made for one call


class Routine(NamedTuple):
    """A future procedure. Callers write its `inputs` before a `Call`, and read `results` after."""

    name: str
    position: Position
    entry: int
    inputs: tuple[Var, ...] = ()
    results: tuple[Var, ...] = ()


class Builder:
    """Steps are added to the block `current`."""

    def __init__(self, model: DataModel) -> None:
        self.model = model
        self.blocks = [OpenBlock()]
        self.current = 0
        self.position = Position(1)  # of what is being translated
        self.functions: dict[str, Function] = {}
        self.routines: dict[str, Routine] = {}  # the entry comes first
        self.symbols: dict[Var, Symbol] = {}
        self.shared: set[Var] = set()  # the variables that all calls have in common
        self.declared_again: set[Handle | None] = set()  # a jump leads back over the declaration
        self.nondet_functions: dict[str, str] = {}
        # The caller may pass in pointers to the parts of these that have one of the types.
        self.addressed_globals: dict[Handle | None, set[Type]] = {}
        self.pointees: dict[Var, Type | None] = {}  # as declared, by the offset of each pointer
        self.has_globals = False  # whether the caller of the entry function sets any
        self.boundary = Boundary()
        self.wants_rings = True  # whether a run that counts as FALSE may follow a ring of links
        self.only_refutes = False  # then runs may be left out, and callbacks are stubs
        self.prelude: list[Step] = []  # they come before all others
        self._hypotheses: dict[str, Var] = {}
        self._uses: dict[str, int] = {}

    def unique(self, name: str) -> str:
        count = self._uses[name] = self._uses.get(name, 0) + 1
        return name if count == 1 else f"{name}#{count}"

    def variable(self, name: str, symbol: Symbol, sort: Sort = Sort.INT) -> Var:
        variable = var(self.unique(name), sort)
        self.symbols[variable] = (
            symbol if symbol.declared else symbol._replace(declared=self.position)
        )
        return variable

    def copy_of(self, variable: Var) -> Var:
        copy = self.variable(variable.name.split("#")[0], self.symbols[variable], variable.sort)
        self.pointees[copy] = self.pointees.get(variable)
        return copy

    def handle(self, name: str, symbol: Symbol, target: Type | None = None) -> Handle:
        """`target` is what it is declared to point to."""
        element = 0 if target is None else fixed_size(target) or 0

        def part(aspect: Aspect) -> Var:
            text, meaning = f"{aspect.value}({symbol.text})", Meaning(aspect, symbol.text, element)
            shown = Symbol(text, function=symbol.function, meaning=meaning)
            return self.variable(f"{name}.{aspect.value}", shown)

        handle = Handle(part(Aspect.OBJECT), part(Aspect.OFFSET))
        self.pointees[handle.offset] = target
        return handle

    def name_of(self, handle: Handle) -> str:
        """How the source names the pointer, or the object of an allocation."""
        return self.symbols[handle.object].text.removeprefix("object(")[:-1]

    def assume_that(self, sentence: str) -> None:
        self.emit(Note(sentence))

    def hypothesis(self, sentence: str, in_hangs: int) -> Expr:
        """A formula for `sentence`, which a precondition can ask for and a proof cannot assume.

        `in_hangs` is 1 if a run that counts as FALSE must satisfy it, and 0 if it need not.
        """
        if sentence not in self._hypotheses:
            symbol = Symbol(sentence, Bounds(0, 1), meaning=Meaning(Aspect.HYPOTHESIS, sentence))
            flag = self.variable("%hypothesis", symbol)
            self.shared.add(flag)
            self._hypotheses[sentence] = flag
            fits = Bounds(in_hangs, in_hangs) if self.wants_rings else Bounds(1, 1)
            self.prelude.append(Havoc(flag, Origin.HYPOTHESIS, self.position, sentence, fits))
        return build.ge(self._hypotheses[sentence], const(1))

    def may_trap(self, defined: Expr, what: str, position: Position) -> list[Step]:
        """Steps after which a run may or may not go on, unless `defined` holds.

        So TRUE does not rest on the end of an undefined run, nor FALSE on its going on.
        """
        if defined is TRUE:
            return []
        crash = self.variable(TEMPORARY, Symbol(what, Bounds(0, 1)))
        guess = Havoc(crash, Origin.INEXACT, position, what, Bounds(0, 1))
        undefined = Undefined(position, what, may_go_on=True)
        return [guess, Assume(build.or_(defined, build.zero(crash)), undefined)]

    def block(self) -> int:
        self.blocks.append(OpenBlock())
        return len(self.blocks) - 1

    def emit(self, step: Step) -> None:
        self.blocks[self.current].steps.append(step)

    def close(self, terminator: Terminator, following: int | None = None) -> None:
        """End the current block, and go on in `following` or in one that nothing reaches."""
        self.blocks[self.current].terminator = terminator
        self.current = self.block() if following is None else following

    def enter(self, block: int) -> None:
        """Fall through into `block`."""
        self.close(Jump(block), block)

    def branch(self, condition: Expr, then: int, otherwise: int) -> None:
        """End the current block, and go on in `then`."""
        if condition is TRUE or condition is FALSE:
            self.close(Jump(then if condition is TRUE else otherwise), then)
        else:
            self.close(Branch(condition, then, otherwise), then)

    def reachable(self, entry: int) -> dict[int, OpenBlock]:
        body: dict[int, OpenBlock] = {}
        stack = [entry]
        while stack:
            number = stack.pop()
            if number not in body:
                block = body[number] = self.blocks[number]
                stack += reversed(block.successors)
        return body

    def is_untouched(self, block: int) -> bool:
        """Whether nothing with an effect was added since `block` became current."""
        steps = self.blocks[block].steps
        return self.current == block and all(type(s) in (InRange, Compare) for s in steps)

    def hoist(self, block: int, guard: Expr) -> None:
        """Take over the steps of an untouched block, which runs if `guard` holds."""
        for step in self.blocks[block].steps:
            if type(step) is InRange and guard is not FALSE:
                self.emit(step._replace(guard=build.and_(guard, step.guard)))
            elif type(step) is Compare:
                self.emit(step)
