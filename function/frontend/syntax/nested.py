"""Lambda lifting, for the nested functions of GNU C that use nothing of their parent."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from pycparser import c_ast
from pycparser.c_lexer import Token

from function.frontend.syntax.nodes import Assembly, LabelAddress

_TAGGED = c_ast.Struct | c_ast.Union | c_ast.Enum


def lifted(parent: c_ast.FuncDef, tokens: Sequence[Token]) -> list[c_ast.FuncDef] | None:
    """The functions inside `parent`, which loses them. None if one cannot be taken out.

    One can if its name means nothing else among the `tokens` of the file.
    """
    spelt = Counter(token.value for token in tokens)
    found: list[c_ast.FuncDef] = []
    for block in [node for node in _walk(parent.body) if isinstance(node, c_ast.Compound)][::-1]:
        for index, item in enumerate(block.block_items or ()):
            if isinstance(item, c_ast.FuncDef):
                name, scope = item.decl.name, [item.body, *block.block_items[index + 1 :], *found]
                uses = {n for part in scope for n in _walk(part) if isinstance(n, c_ast.ID)}
                block.block_items[index] = c_ast.EmptyStatement(item.coord)
                is_unique = spelt[name] == 1 + sum(use.name == name for use in uses)
                if not is_unique or not _free(item).isdisjoint(_declared(parent)):
                    return None
                item.decl.storage = ["static"]
                found.append(item)
    return found


def _walk(root: c_ast.Node) -> Iterator[c_ast.Node]:
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        stack += node


def _declared(function: c_ast.FuncDef) -> set[str]:
    """The names of every kind that it may declare."""
    declaring = c_ast.Decl | c_ast.Typedef | c_ast.Enumerator | c_ast.Label | _TAGGED
    nodes = [n for n in _walk(function) if isinstance(n, declaring) and n is not function.decl]
    nodes += [n for n in _walk(function.decl) if isinstance(n, c_ast.ID)]
    return {node.name for node in nodes if node.name}


def _free(function: c_ast.FuncDef) -> set[str]:
    """The names that it uses, but for its parameters and its outermost variables."""
    listed = function.decl.type.args.params if function.decl.type.args else []
    own = {getattr(parameter, "name", None) for parameter in listed}
    heading = [function.decl, *(function.param_decls or ())]
    free = {name for part in heading for name in _used(part)}
    free -= {parameter.name for parameter in listed if isinstance(parameter, c_ast.ID)}
    for item in function.body.block_items or ():
        free.update(set(_used(item)) - own)
        own.add(item.name if isinstance(item, c_ast.Decl) else None)
    return free


def _used(root: c_ast.Node) -> Iterator[str]:
    for node in _walk(root):
        if isinstance(node, c_ast.ID | c_ast.Goto | _TAGGED):
            yield node.name
        elif isinstance(node, c_ast.IdentifierType):
            yield from node.names
        elif isinstance(node, LabelAddress):
            yield node.label
        elif isinstance(node, Assembly):
            yield from node.labels
