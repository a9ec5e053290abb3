"""The control-flow graph and the decision trees, as one graph for Graphviz."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from function.ir.expr import Expr
from function.ir.graph import reverse_postorder
from function.ir.program import (
    Assign,
    Assume,
    Block,
    Branch,
    Call,
    Event,
    Havoc,
    Jump,
    Leave,
    Mark,
    Procedure,
)
from function.ir.system import Role, System
from function.proof.certificate import Piece, Ranking, Termination
from function.report.decision_tree import Gap, Tree, decision_tree
from function.report.expressions import c_text
from function.report.outcome import Outcome
from function.report.phrases import Wording, place, printable

_UNPLACED = (Event.THEN, Event.ELSE, Event.ENTRY)
_MAX_CHARACTERS = 100
_MAX_STATEMENTS = 30  # in one box; Graphviz limits the length of a label


def dot_graphs(outcome: Outcome) -> str | None:
    """None if the program could not be read."""
    system = outcome.folded
    if system is None:
        return None
    lines = [
        f"label={_label(f'{outcome.path}: {outcome.verdict.upper()}')}; labelloc=t",
        'graph [fontname="sans-serif", color=gray]',
        'node [shape=box, fontname="monospace", fontsize=10]',
        'edge [fontname="sans-serif", fontsize=9]',
    ]
    for procedure in system.program.procedures.values():
        is_entry = procedure.name == system.program.entry
        title = outcome.semantics.entry if is_entry else procedure.name
        lines += _cluster(f"from{procedure.entry}", title, _control_flow(system, procedure))
    lines += _trees(system, outcome)
    return "digraph program {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _label(*lines: str) -> str:
    """One line is centred, and several are set flush left."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": " "})
    end = "\\l" if len(lines) > 1 else ""
    return '"' + "".join(printable(line).translate(escapes) + end for line in lines) + '"'


def _cluster(name: str, title: str, body: Iterator[str]) -> list[str]:
    inside = [f"label={_label(title)}", *body]
    return [f"subgraph cluster_{name} {{", *(f"  {line}" for line in inside), "}"]


def _control_flow(system: System, procedure: Procedure) -> Iterator[str]:
    """A box is a straight stretch of blocks. Those of loop heads are shaded."""

    def show(expr: Expr) -> str:
        symbols = system.symbols
        return c_text(expr, lambda v: symbols[v].text if v in symbols else v.name, _MAX_CHARACTERS)

    blocks = procedure.blocks
    heads = {point.block for point in system.points.values() if point.role is Role.LOOP}
    order = reverse_postorder(
        {n: block.successors for n, block in blocks.items()}, [procedure.entry]
    )
    arrivals = Counter(target for number in order for target in blocks[number].successors)
    starts = {procedure.entry, *(number for number, count in arrivals.items() if count > 1)}
    starts.update(
        n for b in blocks.values() if isinstance(b.terminator, Branch) for n in b.successors
    )
    for start in (number for number in order if number in starts):
        stretch = [blocks[start]]
        while isinstance(end := stretch[-1].terminator, Jump) and end.target not in starts:
            stretch.append(blocks[end.target])
        lines = _box(stretch, show)
        look = ', style=filled, fillcolor="#dbeafe"' if start in heads else ""
        yield f"b{start} [label={_label(*lines)}{look}]" if lines else f"b{start} [shape=point]"
        if isinstance(end, Branch):
            yield f'b{start} -> b{end.then} [label=" yes"]'
            yield f'b{start} -> b{end.otherwise} [label=" no"]'
        elif isinstance(end, Jump):
            yield f"b{start} -> b{end.target}"


def _box(stretch: Sequence[Block], show: Callable[[Expr], str]) -> list[str]:
    lines = []
    statements = [statement for block in stretch for statement in block.statements]
    for statement in statements:
        match statement:
            case Assign(target, value):
                lines.append(f"{show(target)} = {show(value)}")
            case Assume(condition):
                lines.append(f"assume({show(condition)})")
            case Havoc(target, origin):
                lines.append(f"{show(target)} = any value ({origin.value})")
            case Call(callee, arguments, results):
                call = f"{callee}({', '.join(map(show, arguments))})"
                lines.append(f"{', '.join(map(show, results))} = {call}" if results else call)
    if len(lines) > _MAX_STATEMENTS:
        lines[_MAX_STATEMENTS:] = [f"... and {len(lines) - _MAX_STATEMENTS} more"]
    end = stretch[-1].terminator
    if isinstance(end, Branch | Leave):
        lines.append(f"{show(end.condition)} ?" if isinstance(end, Branch) else end.value)
    marks = (s for s in statements if isinstance(s, Mark) and s.event not in _UNPLACED)
    heading = [f"// line {mark.position.line}" for mark in itertools.islice(marks, 1)]
    return heading + [line[: 2 * _MAX_CHARACTERS] for line in lines]


def _trees(system: System, outcome: Outcome) -> Iterator[str]:
    """For a loop without a proof, that of the proof under the precondition."""
    proofs = [
        proof for proof in (outcome.conditional, outcome.proof) if isinstance(proof, Termination)
    ]
    chosen = {name: (a, proof) for proof in proofs for name, a in proof.arguments.items()}
    names = (f"t{number}" for number in itertools.count())
    for argument, proof in chosen.values():
        for location, pieces in argument.pieces.items() if isinstance(argument, Ranking) else ():
            if any(piece.rank for piece in pieces):
                title = f"rank at {place(system, location)}"
                title += "" if proof is outcome.proof else ", under the precondition"
                root, show = next(names), Wording(system, location, _MAX_CHARACTERS)
                yield from _cluster(root, title, _tree(root, decision_tree(pieces), pieces, show))


def _tree(name: str, tree: Tree, pieces: Sequence[Piece], show: Wording) -> Iterator[str]:
    if isinstance(tree, Gap):
        yield f"{name} [label={_label(tree.value)}, style=dashed]"
    elif isinstance(tree, int):
        rank = show.rank(pieces[tree].rank)
        yield f'{name} [label={_label(rank)}, style=filled, fillcolor="#dcfce7"]'
    else:
        yield f"{name} [label={_label(show(tree.condition))}, style=rounded]"
        for answer, branch in (("yes", tree.then), ("no", tree.otherwise)):
            yield f'{name} -> {name}{answer[0]} [label=" {answer}"]'
            yield from _tree(name + answer[0], branch, pieces, show)
