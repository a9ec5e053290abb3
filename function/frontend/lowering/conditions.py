"""`&&`, `||`, `!` and `?:`. They become formulas where no operand needs a statement."""

from __future__ import annotations

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.pointers import NULL
from function.frontend.lowering import arithmetic, expressions, operators, storage
from function.frontend.lowering.callgraph import callee_name
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Aggregate, Number, Value, literal
from function.ir import build
from function.ir.expr import FALSE, TRUE, Bounds, Expr
from function.ir.program import Jump
from function.tuples import NamedTuple


class Test(NamedTuple):
    """`condition` decides in the current block; the open blocks listed have decided already."""

    condition: Expr
    held: list[int]
    failed: list[int]

    def negated(self) -> Test:
        return Test(build.not_(self.condition), self.failed, self.held)


def test(cx: Context, node: c_ast.Node) -> Test:
    if isinstance(node, c_ast.UnaryOp) and node.op == "!":
        return test(cx, node.expr).negated()
    if isinstance(node, c_ast.BinaryOp):
        if node.op == "&&":
            return _both(cx, test(cx, node.left), node.right, negate=False)
        if node.op == "||":
            return _both(cx, test(cx, node.left).negated(), node.right, negate=True).negated()
        if node.op in arithmetic.COMPARISONS:
            left, right = expressions.operands(cx, (node.left, node.right))
            return Test(operators.compare(cx, node.op, left, right), [], [])
    return Test(storage.truth(cx, expressions.value(cx, node)), [], [])


def _both(cx: Context, left: Test, node: c_ast.Node, negate: bool) -> Test:
    cfg = cx.cfg
    before, middle = cfg.current, cfg.block()
    cfg.current = middle
    right = test(cx, node)
    right = right.negated() if negate else right
    if not left.held and (cfg.is_untouched(middle) or left.condition is FALSE):
        cfg.current = before
        cfg.hoist(middle, left.condition)
        return Test(build.and_(left.condition, right.condition), [], left.failed)
    after, cfg.current = cfg.current, before
    failed = cfg.block()
    cfg.branch(left.condition, middle, failed)
    _connect(cx, left.held, middle)
    cfg.current = after
    left.failed.extend([failed, *right.failed])
    return Test(right.condition, right.held, left.failed)


def _connect(cx: Context, blocks: list[int], target: int) -> None:
    for block in blocks:
        cx.cfg.blocks[block].terminator = Jump(target)


def split(cx: Context, decision: Test) -> tuple[int, int]:
    """Two new blocks, for the test holding and failing. The first becomes current."""
    then, otherwise = cx.cfg.block(), cx.cfg.block()
    cx.cfg.branch(decision.condition, then, otherwise)
    _connect(cx, decision.held, then)
    _connect(cx, decision.failed, otherwise)
    return then, otherwise


def formula(cx: Context, node: c_ast.Node) -> Expr:
    decision = test(cx, node)
    if not decision.held and not decision.failed:
        return decision.condition
    return storage.truth(cx, _join(cx, split(cx, decision), (literal(1), literal(0)), types.BOOL))


def choice(cx: Context, node: c_ast.TernaryOp) -> Value:
    cfg = cx.cfg
    kept = None if node.iftrue is not None else storage.frozen(cx, expressions.value(cx, node.cond))
    decision = test(cx, node.cond) if kept is None else Test(storage.truth(cx, kept), [], [])
    before = cfg.current
    starts = split(cx, decision)
    ends, arms = [], []
    simple = not decision.held and not decision.failed
    untouched = []
    for start, arm in zip(starts, (node.iftrue, node.iffalse), strict=True):
        cfg.current = start
        arms.append(kept if kept and arm is None else expressions.value(cx, arm))
        untouched.append(cfg.is_untouched(start))
        ends.append(cfg.current)
    written = zip((node.iftrue or node.cond, node.iffalse), arms, strict=True)
    kind = operators.common_type(cx, *[_type_of_arm(cx, *arm, arms) for arm in written])
    if simple and decision.condition in (TRUE, FALSE):
        taken = int(decision.condition is FALSE)
        cfg.current = before if untouched[taken] else ends[taken]
        if untouched[taken]:
            cfg.hoist(starts[taken], TRUE)
        return storage.convert(cx, arms[taken], kind)
    if simple and all(untouched) and isinstance(kind, types.Integer):
        cfg.current = before
        cfg.hoist(starts[0], decision.condition)
        cfg.hoist(starts[1], build.not_(decision.condition))
        return _select(decision.condition, *[storage.to_integer(cx, arm, kind) for arm in arms])
    return _join(cx, (ends[0], ends[1]), (arms[0], arms[1]), kind)


def _type_of_arm(cx: Context, node: c_ast.Node, arm: Value, arms: list[Value]) -> types.Type:
    """`(void *)0` takes the type of the other pointer, while any other `void *` imposes its own."""
    is_null = isinstance(arm, Address) and arm.pointer == NULL and arm.type.target == types.VOID
    typed = (isinstance(other, Address) and other != arm for other in arms)
    return types.INT if is_null and any(typed) and _is_constant(cx, node) else arm.type


def _is_constant(cx: Context, node: c_ast.Node) -> bool:
    """By its syntax: `n * 0` is no constant expression, whatever its value."""
    if isinstance(node, c_ast.ID):
        return isinstance(cx.scope.meaning(node.name), Number)
    if isinstance(node, c_ast.UnaryOp) and node.op in ("sizeof", "_Alignof"):
        return True
    if isinstance(node, c_ast.FuncCall):
        return str(callee_name(node)).startswith(("__builtin_", "offsetof"))
    parts = [node.expr] if isinstance(node, c_ast.Cast) else node
    is_sequence = isinstance(node, c_ast.ExprList | c_ast.Compound)
    return not is_sequence and all(_is_constant(cx, part) for part in parts)


def _select(condition: Expr, then: Number, otherwise: Number) -> Number:
    ends = (*then.bounds, *otherwise.bounds) if then.bounds and otherwise.bounds else None
    bounds = Bounds(min(ends), max(ends)) if ends else None
    return Number(build.ite(condition, then.expr, otherwise.expr), then.type, bounds)


def _join(cx: Context, ends: tuple[int, int], arms: tuple[Value, Value], kind: types.Type) -> Value:
    """The value of whichever of the two open blocks runs."""
    cfg = cx.cfg
    is_record = isinstance(kind, types.Record)  # then only its address is chosen
    result = storage.register(cx, cx.model.pointer(kind) if is_record else kind)
    after = cfg.block()
    for end, arm in zip(ends, arms, strict=True):
        cfg.current = end
        storage.write(cx, result, storage.address_of(cx, arm) if is_record else arm)
        cfg.enter(after)
    joined = storage.read(cx, result)
    if isinstance(kind, types.Record) and isinstance(joined, Address):
        return Aggregate(joined.pointer, kind)
    return joined
