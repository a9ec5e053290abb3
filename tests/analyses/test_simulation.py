"""Compiled expressions agree with the evaluator."""

import itertools

from function.analyses.simulation import compile_cases
from function.ir import build
from function.ir.evaluate import ArrayValue, evaluate
from function.ir.expr import FALSE, TRUE, Op, Sort, const, subterms, var


def test_every_operator_agrees_with_the_evaluator():
    x, y, a = var("x"), var("y"), var("a", Sort.ARRAY)
    binary = (build.mul, build.quot, build.rem, build.div, build.mod, build.bitand, build.sub)
    values = [operation(x, right) for operation in binary for right in (y, const(3), const(-3))]
    values += [build.wrap(build.mul(x, const(-3)), -4, 3), build.filled(y), const(-(10**5000))]
    values += [build.select(build.store(a, x, y), y), build.rounded(x, const(2))]
    values.append(build.ite(build.or_(build.ne(x, y), build.lt(x, const(0))), x, values[0]))
    values.append(build.add(*[build.mod(x, const(k)) for k in range(2, 40)]))
    test = build.and_(build.le(x, const(5)), build.ne(y, const(-2)))
    used = {getattr(node, "op", None) for node in subterms([test, *values])}
    assert used >= set(Op) - {Op.FORALL}
    compiled = compile_cases([x, y, a], [(test, values), (TRUE, []), (FALSE, [x])])
    for point in itertools.product(range(-7, 8), range(-3, 4), [ArrayValue(4, {1: 9})]):
        state = dict(zip((x, y, a), point, strict=True))
        expected = tuple(evaluate(value, state) for value in values)
        assert compiled(*point) == (expected if evaluate(test, state) else None, (), None)
