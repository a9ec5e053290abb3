"""The call graph, by names: which functions and objects the entry function can reach."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable
from weakref import WeakKeyDictionary

from pycparser import c_ast

from function.errors import UnsupportedError
from function.frontend.lowering import attributes
from function.frontend.syntax.nodes import Assembly, attributes_of, in_system_header
from function.tuples import NamedTuple

NONDET_PREFIXES = ("__VERIFIER_nondet", "nondet_")  # SV-COMP's and CBMC's
_VARIANT = re.compile(r"__(isoc\d+|xpg)_\w+|\w+64")  # glibc's versions of one function
INCREMENTS = ("++", "--", "p++", "p--")


class Outline(NamedTuple):
    """Names are not resolved, so each set may hold too many."""

    calls: list[str | None]  # None for a call of an expression
    mentioned: dict[str, None]  # other than by calling them
    addressed: set[str]
    declared: set[str]
    labels: set[str]
    assigned: set[str]

    @property
    def names(self) -> set[str | None]:
        return {*self.mentioned, *self.calls}


_OUTLINES: WeakKeyDictionary[c_ast.Node, Outline] = WeakKeyDictionary()


def _outline(root: c_ast.Node) -> Outline:
    found = Outline([], {}, set(), set(), set(), set())
    stack = [root]
    while stack:
        node = stack.pop()
        kind = type(node)
        if kind is c_ast.ID:
            found.mentioned[node.name] = None
        elif kind is c_ast.FuncCall:
            name = callee_name(node)
            found.calls.append(name)
            stack += arguments(node) if name else node
        elif kind is c_ast.StructRef:  # a member is no variable or function
            stack.append(node.name)
        elif kind is not c_ast.Constant:
            if kind is c_ast.UnaryOp and node.op == "&":
                is_literal = isinstance(node.expr, c_ast.CompoundLiteral)
                found.addressed.update(() if is_literal else _roots(node.expr))
            elif kind is c_ast.Assignment:
                found.assigned.update(_roots(node.lvalue))
            elif kind is c_ast.UnaryOp and node.op in INCREMENTS:
                found.assigned.update(_roots(node.expr))
            elif isinstance(node, Assembly):
                found.assigned.update(name for part in node for name in _roots(part))
                found.assigned.update(re.findall(r"\w+", re.sub(r"\\.|%\w*", " ", node.template)))
            elif kind is c_ast.Label:
                found.labels.add(node.name)
            elif kind is c_ast.Decl:
                found.declared.add(node.name)
                if cleanup := attributes.cleanup(node):
                    found.calls.append(cleanup)
                    found.addressed.add(node.name)
            stack += node
    return found


def _roots(target: c_ast.Node) -> Iterable[str]:
    """The variables that an assignment to `target` may change by name."""
    if isinstance(target, c_ast.ID):
        return [target.name]
    is_part = isinstance(target, c_ast.ArrayRef | c_ast.StructRef | c_ast.UnaryOp)
    return () if is_part else _outline(target).mentioned


def callee_name(call: c_ast.FuncCall) -> str | None:
    return call.name.name if isinstance(call.name, c_ast.ID) else None


def arguments(call: c_ast.FuncCall) -> list[c_ast.Node]:
    return list(call.args.exprs) if call.args else []


class CallGraph:
    def __init__(self, unit: c_ast.FileAST) -> None:
        self.functions: dict[str, c_ast.FuncDef] = {}
        self.declarations: dict[str, list[c_ast.Decl]] = {}
        for item in unit.ext:
            if isinstance(item, c_ast.FuncDef):
                self.functions[item.decl.name] = item
                item = item.decl
            if isinstance(item, c_ast.Decl) and item.name:
                self.declarations.setdefault(item.name, []).append(item)
        self._aliases = self._find_aliases()
        self.constructors = self._marked("constructor")
        self.destructors = self._marked("destructor")[::-1]
        self.reached: dict[str, None] = {}  # functions and objects of the file
        self.addressed: set[str] = set()
        self.pointed_to: dict[str, None] = {}  # the names that may be used as function pointers
        self.stored_earlier: set[str] = set()  # those of them that only unreached code names
        self.reaches_objects = False
        self._effects: dict[c_ast.Node, bool] = {}

    def _marked(self, attribute: str) -> list[str]:
        """The functions that run before or after `main`."""
        marked: dict[str, None] = {}
        for name, nodes in self.declarations.items():
            for node in nodes:
                found = attributes_of(node)
                if found.get(attribute) or "section" in found:
                    raise UnsupportedError("code that is placed by the linker", node.coord.line)
                if attribute in found:
                    marked[name] = None
        return [name for name in self.functions if name in marked]

    def outline(self, node: c_ast.Node) -> Outline:
        if node not in _OUTLINES:
            _OUTLINES[node] = _outline(node)
        return _OUTLINES[node]

    def explore(self, roots: list[str], has_caller: bool, skipped: Container[str] = ()) -> None:
        """A call of a `skipped` function does not lead into its body."""
        pending = [*roots, *self.constructors, *self.destructors]
        for name in map(self.resolved, pending):
            if name in self.reached or name not in self.declarations:
                continue
            if name in skipped and name not in roots:
                continue
            self.reached[name] = None
            function = self.functions.get(name)
            for node in [function] if function else [d.init for d in self.declarations[name]]:
                if node is not None:
                    outline = self.outline(node)
                    self.addressed.update(map(self.resolved, outline.addressed))
                    self.pointed_to.update(outline.mentioned)
                    pending += [*outline.mentioned, *filter(None, outline.calls)]
        if has_caller:  # a caller may pass the address of a global
            for node in self.code:
                self.addressed |= self.outline(node).addressed
        self.reaches_objects = any(map(self._is_object, self.reached))

    @property
    def code(self) -> list[c_ast.Node]:
        """All functions and initialisers of the file."""
        initialisers = (node.init for nodes in self.declarations.values() for node in nodes)
        return [*self.functions.values(), *filter(None, initialisers)]

    def callbacks(self) -> list[str]:
        """The functions whose address only unreached code takes, which may have run earlier."""
        named = dict.fromkeys(name for node in self.code for name in self.outline(node).mentioned)
        return [n for n in named if self.resolved(n) in self.functions and n not in self.pointed_to]

    def explore_callbacks(self) -> None:
        known, stored = set(self.pointed_to), self.callbacks()
        self.explore(stored, has_caller=True)
        self.pointed_to |= dict.fromkeys(stored)
        self.stored_earlier = self.pointed_to.keys() - known

    def resolved(self, name: str) -> str:
        """The function or object that the linker takes `name` for."""
        return self._aliases.get(name, name)

    def _find_aliases(self) -> dict[str, str]:
        """Follow assembler labels and the attribute `alias`."""
        symbols = {}
        for name, nodes in self.declarations.items():
            for node in nodes:
                if (symbol := attributes.symbol(node)) is not None:
                    symbols[name] = symbol
        defined = {symbols.get(n, n): n for n in self.declarations if symbols and self.defines(n)}
        aliases = {symbol: name for symbol, name in defined.items() if symbol not in symbols}
        for name, symbol in symbols.items():
            if symbol in defined:
                aliases[name] = defined[symbol]
            elif not (in_system_header(self.declarations[name][0]) or _VARIANT.fullmatch(symbol)):
                aliases[name] = symbol
                self.declarations.setdefault(symbol, self.declarations[name])
        return aliases

    def defines(self, name: str) -> bool:
        nodes = self.declarations[name]
        if any(attributes.has(node, "alias") for node in nodes):
            return False
        is_object = self._is_object(name)
        stored = is_object and any(node.init or "extern" not in node.storage for node in nodes)
        return stored or name in self.functions

    def is_changed(self, name: str) -> bool:
        """Whether any code of the file may write a scalar of this name. For `--entry` only."""
        outlines = map(self.outline, self.functions.values())
        aliased = any(alias != name == target for alias, target in self._aliases.items())
        return aliased or name in self.addressed or any(name in o.assigned for o in outlines)

    def own_functions(self) -> list[str]:
        """Those that are not from a system header, the ones that other files can call first."""
        own = {n: f.decl for n, f in self.functions.items() if not in_system_header(f.decl)}
        return sorted(own, key=lambda name: "static" in own[name].storage)

    def _is_object(self, name: str) -> bool:
        kinds = [type(node.type) for node in self.declarations.get(name, ())]
        return bool(kinds) and c_ast.FuncDecl not in kinds

    def is_input(self, node: c_ast.Node) -> bool:
        """Whether `node` is a call of a nondet function."""
        name = callee_name(node) if isinstance(node, c_ast.FuncCall) and not node.args else None
        return name is not None and name.startswith(NONDET_PREFIXES) and name not in self.functions

    def has_effects(self, node: c_ast.Node) -> bool:
        """Whether evaluating `node` may write a variable."""
        if isinstance(node, c_ast.ID | c_ast.Constant) or self.is_input(node):
            return False
        found = self._effects.get(node)
        if found is None:
            found = isinstance(node, c_ast.Assignment | c_ast.FuncCall | c_ast.Compound)
            found |= isinstance(node, c_ast.UnaryOp) and node.op in INCREMENTS
            for child in node:
                found = found or self.has_effects(child)
            self._effects[node] = found
        return found
