"""Linking at the level of syntax trees, as CIL's merger does (Necula et al. 2002).

One file is taken as it is. From the others come the wanted functions and what these need. A type
that both declare alike is one type. Any other name of another file gets a suffix if it is taken.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from pycparser import c_ast
from pycparser.c_parser import Coord

from function.errors import UnsupportedError
from function.frontend.codebase.index import Index, Name
from function.frontend.codebase.items import TAG, TAGGED, Item, fields, line_of, walk
from function.frontend.codebase.modules import Module, Parsed
from function.frontend.syntax.origins import Provenance, provenance
from function.ir.program import SourceLine
from function.tuples import NamedTuple


class Linked(NamedTuple):
    unit: c_ast.FileAST
    functions: Mapping[str, Name]  # those of the code base that it names
    unclear: Collection[str]  # the names of those that cannot be told: see `Index`


def link(index: Index, home: int, wanted: Collection[Name]) -> Linked:
    parsed = index.modules[home].parsed
    linker = _Linker(index, home, parsed)
    others = sorted({function.module for function in wanted} - {home})
    parts = [_Part(index, n, {f.name for f in wanted if f.module == n}) for n in others]
    for part in parts:
        linker.taken |= part.external
    for number, part in enumerate(parts, 1):
        linker.add(part, number)
    return Linked(c_ast.FileAST(linker.nodes), linker.functions, linker.unclear)


def _declaration(node: c_ast.Node) -> c_ast.Node:
    return node.decl if isinstance(node, c_ast.FuncDef) else node


def _internal(parsed: Parsed) -> set[str]:
    """The names that mean nothing outside the file."""
    found: set[str] = set()
    for node, item in zip(map(_declaration, parsed.unit.ext), parsed.items.all, strict=True):
        is_linked = isinstance(node, c_ast.Decl) and "static" not in node.storage
        found |= item.declares - {node.name} if is_linked else item.declares
    return found


def _initialised(parsed: Parsed) -> set[str]:
    return {node.name for node in parsed.unit.ext if isinstance(node, c_ast.Decl) and node.init}


class _Part:
    """What another file gives: `bodies` of functions, and the declarations that they need.

    Code that names one of its static objects comes along, since it decides whether that changes.
    """

    def __init__(self, index: Index, number: int, bodies: set[str]) -> None:
        self.number = number
        self.module = index.modules[number]
        self.parsed = _, unit, items = self.module.parsed
        self.internal = _internal(self.parsed)
        own = [at for name in bodies for at in items.declaring[name]]
        self.names = bodies.union(*(items.all[at].uses for at in own))
        self.places = items.needed(self.names)
        for at in self.places:
            self.names |= items.all[at].mentions | items.all[at].declares
        objects = {
            node.name
            for node in map(unit.ext.__getitem__, self.places)
            if isinstance(node, c_ast.Decl) and not isinstance(node.type, c_ast.FuncDecl)
        }
        users = enumerate(not objects.isdisjoint(i.uses | i.mentions) for i in items.all)
        self.whole = {*own, *(at for at, is_user in users if is_user)}
        self.places |= self.whole
        self.names = self.names.union(*(items.all[at].declares for at in self.whole))
        self.external = {n for n in self.names - self.internal if not n.startswith(TAG)}


class _Linker:
    def __init__(self, index: Index, home: int, parsed: Parsed) -> None:
        self._index = index
        self._path = index.modules[home].path
        self.nodes = list(parsed.unit.ext)
        items = parsed.items.all
        words = set[str]().union(*(item.mentions | item.uses for item in items))
        self._declared = set(parsed.items.declaring)
        self.taken = self._declared | {word for word in words if not word.startswith(TAG)}
        self._private = _internal(parsed)
        self._initialised = _initialised(parsed)
        self._digests = {item.digest for item in items}
        self.functions: dict[str, Name] = {}
        self._named: dict[Name, str] = {}
        for name in sorted(self.taken):
            is_hidden = name in self._private and name not in index.modules[home].definitions
            if not is_hidden and (function := index.resolved(home, name)):
                self.functions[name], self._named[function] = function, name
        self._without_body = self.taken - self._private - self.functions.keys()
        self.unclear = {name for name in self._without_body if index.is_unclear(home, name)}

    def add(self, part: _Part, number: int) -> None:
        _, unit, items = part.parsed
        renamed = self._external_names(part, number)
        clashing = part.internal | (_initialised(part.parsed) & self._initialised)
        clashing &= part.names & self.taken
        shared = {at for at in part.places if self._is_known(unit.ext[at], items.all[at].digest)}
        while True:
            new = {name for at in part.places - shared for name in items.all[at].declares}
            renamed |= {name: f"{name}${number}" for name in new & clashing}
            stale = {at for at in shared if _concerns(items.all[at], renamed)}
            if not stale:
                break
            shared -= stale
        copy = _Copier(part.module, self._path, renamed)
        for at in sorted(part.places - shared):
            node = unit.ext[at]
            self.nodes.append(copy(node if at in part.whole else _declaration(node)))
            if not _concerns(items.all[at], renamed):
                self._digests.add(items.all[at].digest)
        for name in part.internal & part.names & part.module.definitions.keys():
            self.functions[renamed.get(name, name)] = Name(part.number, name)
        words = {renamed.get(name, name) for name in part.names}
        self.taken |= {w for w in words if not w.startswith(TAG) or w in items.declaring}
        self._initialised |= _initialised(part.parsed) & part.external

    def _is_known(self, node: c_ast.Node, digest: str) -> bool:
        """Whether it declares a type that is already there."""
        is_type = isinstance(node, c_ast.Typedef) or (
            isinstance(node, c_ast.Decl) and not node.name
        )
        return is_type and digest in self._digests

    def _external_names(self, part: _Part, number: int) -> dict[str, str]:
        """Each function of the code base has one name in all parts."""
        renamed = {}
        for name in sorted(part.external):
            function = self._index.resolved(part.number, name)
            is_free = name not in self._private and name not in self.functions
            if function is None:
                linked = name if is_free else f"{name}$0"
                self._without_body.add(linked)
                self.unclear.update([linked] * self._index.is_unclear(part.number, name))
            else:
                is_free &= name not in self._without_body
                linked = self._named.setdefault(function, name if is_free else f"{name}${number}")
                self.functions[linked] = function
            if linked != name:
                renamed[name] = linked
        return renamed


def _concerns(item: Item, renamed: Mapping[str, str]) -> bool:
    return not (item.mentions | item.declares).isdisjoint(renamed)


class _Copier:
    """Copies of a file's nodes, with other names, which say where they were written."""

    def __init__(self, module: Module, path: str, renamed: Mapping[str, str]) -> None:
        self._module = module
        self._path = path
        self._renamed = renamed
        self._copies: dict[c_ast.Node, c_ast.Node] = {}  # declarators share their struct
        self._files: dict[tuple[str, int], Provenance] = {}

    def __call__(self, part: Any) -> Any:
        if isinstance(part, list | tuple):
            parts = [self(item) for item in part]
            return type(part)(*parts) if hasattr(part, "_fields") else type(part)(parts)
        if not isinstance(part, c_ast.Node):
            return part
        if part not in self._copies:
            copy = self._copies[part] = object.__new__(type(part))
            for name in fields(part):
                setattr(copy, name, self(getattr(part, name, None)))
            copy.coord = part.coord and self._coord(part)
            self._rename(part, copy)
        return self._copies[part]

    def _coord(self, node: c_ast.Node) -> Coord:
        file, line = node.coord.file, node.coord.line
        if not isinstance(file, Provenance):
            origin = SourceLine(self._module.path, line)
            file = self._files.get(origin) or provenance(self._path, origin, False)
            self._files[origin] = file
        return Coord(file, line, node.coord.column)

    def _rename(self, node: c_ast.Node, copy: Any) -> None:
        """Members keep their names."""
        new = self._renamed
        if isinstance(node, c_ast.ID | c_ast.Decl | c_ast.Typedef | c_ast.Enumerator):
            copy.name = new.get(node.name, node.name)
        elif isinstance(node, c_ast.IdentifierType):
            copy.names = [new.get(name, name) for name in node.names]
        elif isinstance(node, c_ast.StructRef):
            copy.field.name = node.field.name
        elif isinstance(node, c_ast.NamedInitializer):
            for old, designator in zip(node.name, copy.name, strict=True):
                if isinstance(old, c_ast.ID):
                    designator.name = old.name
        elif isinstance(node, c_ast.FuncCall) and "offsetof" in str(getattr(node.name, "name", "")):
            if any(type(part) is c_ast.ID and part.name in new for part in walk(node.args)):
                raise UnsupportedError("offsetof with a name that two files use", line_of(node))
        elif isinstance(node, TAGGED):
            copy.name = node.name and new.get(TAG + node.name, node.name).removeprefix(TAG)
            members = zip(*(getattr(n, "decls", None) or () for n in (node, copy)), strict=True)
            for old, member in members:
                if isinstance(old, c_ast.Decl):
                    member.name = old.name
