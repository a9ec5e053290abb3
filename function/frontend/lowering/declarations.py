"""Declarations: giving names their meaning, and objects their storage and first value."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from pycparser import c_ast

from function.errors import UnsupportedError
from function.frontend import types
from function.frontend.cfg.instructions import Contents, Expose, Lifetime
from function.frontend.cfg.pointers import NULL, Handle, Pointer
from function.frontend.lowering import (
    attributes,
    constancy,
    declarators,
    initialisers,
    literals,
    storage,
)
from function.frontend.lowering.context import Context, Frame
from function.frontend.lowering.scopes import Alias, Cleanup, External
from function.frontend.lowering.values import Memory, Place, Register, literal
from function.frontend.types import ArrayOf, Record, Signature, Type
from function.ir import build
from function.ir.expr import Bounds, Expr, const
from function.ir.program import Event, Origin, Position

_END_OF_FILE = Position(10**9)


def declare_file(cx: Context, unit: c_ast.FileAST) -> None:
    for item in unit.ext:
        node = item.decl if isinstance(item, c_ast.FuncDef) else item
        if not isinstance(node, c_ast.Decl | c_ast.Typedef):
            continue
        cx.locate(node)
        try:
            if isinstance(node, c_ast.Typedef):
                cx.met_volatile = False
                kind = declarators.resolve(cx, node)
                cx.scope.names[node.name] = Alias(kind, cx.met_volatile, _is_constant(cx, node))
            else:
                cx.scope.names[node.name] = External(node.name)
                declarators.define_tags(cx, node)
        except UnsupportedError as error:  # it matters only if the type is used
            cx.scope = cx.file_scope
            if isinstance(node, c_ast.Typedef):
                cx.scope.names[node.name] = Alias(error)
    cx.met_volatile = False


def declare_local(cx: Context, node: c_ast.Decl | c_ast.Typedef) -> None:
    position = cx.locate(node)
    declarators.declare_tag(cx, node)
    kind = declarators.resolve(cx, node)
    if isinstance(node, c_ast.Typedef):
        cx.scope.names[node.name] = Alias(kind, constant=_is_constant(cx, node))
    elif not node.name:
        return
    elif isinstance(kind, Signature) or "extern" in node.storage:
        cx.scope.names[node.name] = External(node.name)
        is_new = node.name not in cx.callgraph.declarations and node.name not in cx.local_externals
        if is_new and cx.ran_unknown_code and not isinstance(kind, Signature):
            cx.refuse("an object that is first declared in a block, after a call of unknown code")
        if attributes.symbol(node) or attributes.has(node, "weak"):
            cx.refuse("a declaration in a block that renames or weakens a symbol")
        cx.local_externals.setdefault(node.name, (node, kind))
    elif "static" in node.storage:
        _declare_static_local(cx, node, kind)
    else:
        kind = initialisers.completed(cx, kind, node.init)
        cx.position = position
        place = bind(cx, node, automatic(cx, node.name, kind, cx.frame.addressed))
        if node.init is None or node.name in cx.callgraph.outline(node.init).mentioned:
            forget(cx, place, node.name)
        if node.init is not None:
            cx.mark(Event.STEP, position)
            initialisers.initialise(cx, place, node.init)
        if cleanup := attributes.cleanup(node):
            cx.frame.cleanups += (Cleanup(cleanup, place, node),)


def _lives_in_memory(name: str, kind: Type, addressed: set[str]) -> bool:
    return isinstance(kind, Record | ArrayOf) or name in addressed


def automatic(cx: Context, name: str, kind: Type, addressed: set[str]) -> Place:
    if kind == types.VOID:
        raise cx.error(f"'{name}' is declared void")
    if not _lives_in_memory(name, kind, addressed):
        return storage.register(cx, kind, name)
    size = storage.sized(cx, kind)
    pointer = storage.allocate(cx, name, size, Lifetime.AUTOMATIC, Contents.UNINITIALISED, kind)
    return Memory(pointer, kind, name)


def bind(cx: Context, node: c_ast.Node, place: Place) -> Place:
    """Bring an automatic variable into scope."""
    cx.scope.names[node.name] = place
    if isinstance(node, c_ast.Decl) and attributes.alignments(node):
        cx.alignments[place] = declarators.requested_alignment(cx, node)
    cx.scope.variables.append((place, node))
    _note_volatile(cx, node, place)
    return place


def _note_volatile(cx: Context, node: c_ast.Node, place: Place) -> None:
    """Nothing outside the program changes a local number, so only other types count."""
    is_number = isinstance(place.type, types.Integer | types.Floating)
    if not cx.follows_volatile or (is_number and isinstance(place, Register)):
        return
    if _has_volatile(cx, node):
        cx.volatile.add(place[0])


def _has_volatile(cx: Context, node: c_ast.Node) -> bool:
    while isinstance(node := node.type, c_ast.ArrayDecl | c_ast.PtrDecl | c_ast.TypeDecl):
        words = node.type.names if isinstance(node.type, c_ast.IdentifierType) else [""]
        named = cx.scope.meaning(words[0])
        if "volatile" in (getattr(node, "quals", None) or ()) or getattr(named, "volatile", False):
            return True
    return False


def forget(cx: Context, place: Place, name: str) -> None:
    """A new variable holds anything. One in memory does so from its allocation."""
    if isinstance(place, Register):
        storage.havoc(cx, place, Origin.UNINITIALISED, name)


def skip(cx: Context, place: Place, node: c_ast.Node) -> None:
    """A jump passes over the declaration of a variable."""
    cx.locate(node)
    forget(cx, place, node.name)
    if isinstance(place, Memory):
        storage.reallocate(cx, place)


def set_scope(cx: Context, place: Place, start: Position, end: Position) -> None:
    parts = place.pointer.base if isinstance(place, Memory) else storage.variables(place)
    if parts and cx.frame.call_site is None and not isinstance(place.type, types.Floating):
        for variable in parts:
            cx.cfg.symbols[variable] = cx.cfg.symbols[variable]._replace(scope=(start, end))


def _declare_static_local(cx: Context, node: c_ast.Decl, kind: Type) -> None:
    """Under `--entry`, it holds whatever earlier calls have left in it."""
    changes = not cx.is_whole_program and _may_change(cx, node, kind)
    contents = Contents.UNKNOWN if changes else Contents.ZERO
    place = _static(cx, node, node, kind, cx.frame.addressed, contents)
    cx.scope.names[node.name] = place
    if attributes.alignments(node):
        cx.alignments[place] = declarators.requested_alignment(cx, node)
    _initialise_static(cx, place, node, contents)


def _may_change(cx: Context, node: c_ast.Decl, kind: Type) -> bool:
    """An object that only this file can name keeps its value, unless the file changes it.

    Another file may replace a weak constant.
    """
    if cx.semantics.modular and is_weak(cx, node.name):
        return True
    if _is_constant(cx, node) or (cx.is_first_call and "static" in node.storage):
        return False
    if "static" not in node.storage or cx.callgraph.is_changed(node.name):
        return True
    return not (
        isinstance(kind, types.Scalar) or constancy.is_only_read(cx.callgraph, node.name, kind)
    )


def _static(
    cx: Context,
    key: str | c_ast.Node,
    node: c_ast.Decl,
    kind: Type,
    addressed: set[str],
    contents: Contents,
) -> Place:
    with _measuring(cx, node):
        kind = initialisers.completed(cx, kind, node.init)
    cx.cfg.has_globals |= contents is not Contents.ZERO
    place: Place
    is_open = cx.is_flat and contents is not Contents.ZERO  # to code that is left out
    is_open |= cx.follows_volatile and _has_volatile(cx, node)
    if is_open or _lives_in_memory(node.name, kind, addressed):
        lifetime = Lifetime.CONSTANT if _is_constant(cx, node) else Lifetime.STATIC
        size = _extent(cx, kind, node)
        with cx.at_startup():
            pointer = storage.allocate(cx, node.name, size, lifetime, contents, kind)
            if contents is Contents.UNKNOWN and not cx.is_flat:
                cx.cfg.emit(Expose(pointer))
        is_addressed = node.name in addressed
        if cx.is_flat and (is_addressed or isinstance(kind, ArrayOf)):
            cx.cfg.addressed_globals[pointer.base] = {kind}
        elif not cx.is_flat and not cx.is_whole_program and contents is not Contents.ZERO:
            parts = constancy.pointees(cx.callgraph, node.name, kind)
            cx.cfg.addressed_globals[pointer.base] = parts.union([kind] * is_addressed)
        place = Memory(pointer, kind, node.name)
    else:
        place = storage.register(cx, kind, node.name)
        cx.cfg.shared.update(storage.variables(place))
        cx.unchanging.update(storage.variables(place) if cx.is_flat else ())
    cx.statics[key] = place
    _note_volatile(cx, node, place)
    return place


def _extent(cx: Context, kind: Type, node: c_ast.Decl) -> Expr | None:
    """The size of a static object. A flexible array member makes it larger than its type."""
    if isinstance(kind, Record) and kind.obstacle:
        raise kind.obstacle
    size = types.fixed_size(kind)
    is_flexible = size is None or size == 0 or types.is_flexible(kind)
    if size is None or (is_flexible and "extern" in node.storage and node.init is None):
        return None
    if is_flexible and node.init is not None:
        with _measuring(cx, node):
            size = max(size, initialisers.extent(cx, kind, node.init))
    return const(size)


def _is_constant(cx: Context, node: c_ast.Node) -> bool:
    """By its own qualifier, or by that of its typedef."""
    is_linked = node in cx.callgraph.declarations.get(node.name, ())
    is_linked |= "extern" in getattr(node, "storage", ())
    while not isinstance(node, c_ast.TypeDecl | c_ast.PtrDecl):
        node = node.type
    words = node.type.names if isinstance(node.type, c_ast.IdentifierType) else [""]
    named = (cx.file_scope if is_linked else cx.scope).meaning(words[0])
    return "const" in (node.quals or ()) or (isinstance(named, Alias) and named.constant)


def _initialise_static(cx: Context, place: Place, node: c_ast.Decl, contents: Contents) -> None:
    if cx.is_flat and isinstance(place, Memory):  # that model knows no first contents
        return
    with cx.at_startup():
        cx.locate(node)
        if contents is Contents.ZERO and node.init is not None:
            initialisers.initialise(cx, place, node.init, is_zero=True)
        elif isinstance(place, Register) and contents is Contents.ZERO:
            storage.write(cx, place, literal(0))
        elif isinstance(place, Register) and contents is Contents.PARAMETER:
            value = storage.argument(cx, place.type, node.name, None)
            cx.cfg.boundary.globals.append(storage.received(node.name, place.type, value))
            storage.write(cx, place, value)
        elif isinstance(place, Register):
            storage.havoc(cx, place, Origin.INEXACT, node.name)


def external_type(cx: Context, name: str) -> Type | None:
    """The most complete type that the file gives a name. None if it is not declared."""
    if name not in cx.callgraph.declarations:
        return cx.local_externals[name][1] if name in cx.local_externals else None
    if name not in cx.external_types:
        with cx.in_frame(Frame(""), cx.file_scope):
            for node in cx.callgraph.declarations[name]:  # `typeof` may ask for an earlier one
                kind = _type_at(cx, node)
                earlier = cx.external_types.get(name, kind)
                cx.external_types[name] = max(kind, earlier, key=_is_complete)
    return cx.external_types[name]


@contextmanager
def _measuring(cx: Context, node: c_ast.Decl) -> Iterator[None]:
    if node in cx.measuring:
        raise cx.unsupported(f"a type of '{node.name}' that depends on itself")
    cx.measuring.add(node)
    try:
        yield
    finally:
        cx.measuring.remove(node)


def _type_at(cx: Context, node: c_ast.Decl) -> Type:
    cx.locate(node)
    with cx.unevaluated(), _measuring(cx, node):
        return declarators.resolve(cx, node)


def _is_complete(kind: Type) -> bool:
    if isinstance(kind, Signature):
        return kind.parameters is not None
    return types.size_of(kind) is not None


def external(cx: Context, name: str) -> Place:
    """A function, or an object with static storage."""
    if (target := cx.callgraph.resolved(name)) != name:
        place, kind = external(cx, target), external_type(cx, name)
        if isinstance(place, Memory) and kind is not None:
            return place._replace(type=kind)
        if place.type != kind:
            raise cx.unsupported(f"'{name}', an alias of another type")
        return place
    if name in cx.statics:
        return cx.statics[name]
    kind = external_type(cx, name) or Signature(types.INT, None)
    if isinstance(kind, Signature):
        with cx.at_startup():
            if name not in cx.callgraph.declarations:
                cx.refuse("the address of a function that only a block declares")
            pointer = storage.allocate(cx, name, const(0), _code(cx, name), Contents.ZERO)
        return _linked(cx, name, Memory(pointer, kind, name))
    node = max(
        _declarations(cx, name), key=lambda d: (d.init is not None, "extern" not in d.storage)
    )
    contents = Contents.ZERO
    if node.init is None and "extern" in node.storage:
        contents = Contents.UNKNOWN
    elif not cx.is_whole_program and _may_change(cx, node, kind):
        contents = Contents.PARAMETER
    with cx.in_frame(Frame(""), cx.file_scope):
        start = cx.locate(node)
        place = _static(cx, name, node, kind, cx.callgraph.addressed, contents)
        set_scope(cx, place, start, _END_OF_FILE)
        _initialise_static(cx, place, node, contents)
        if contents is Contents.PARAMETER and isinstance(place, Memory) and not cx.is_flat:
            with cx.at_startup():
                cx.cfg.emit(Expose(place.pointer))
    return _linked(cx, name, place) if contents is Contents.UNKNOWN else place


def is_weak(cx: Context, name: str) -> bool:
    return any(attributes.has(node, "weak") for node in cx.callgraph.declarations.get(name, ()))


def _linked(cx: Context, name: str, place: Place) -> Place:
    """A weak symbol that this file does not define may lie at NULL."""
    if is_weak(cx, name) and name not in cx.callgraph.functions and isinstance(place, Memory):
        with cx.at_startup():
            address = storage.register(cx, cx.model.pointer(place.type), f"&{name}", f"&{name}")
            assert isinstance(address.storage, Handle)
            cx.cfg.shared.update(address.storage)
            missing = storage.unknown_between(
                cx, types.INT, Bounds(0, 1), f"the weak symbol {name}"
            )
            storage.choose(cx, address.storage, build.zero(missing.expr), place.pointer, NULL)
        place = place._replace(pointer=Pointer(address.storage))
    cx.statics[name] = place
    return place


def _declarations(cx: Context, name: str) -> list[c_ast.Decl]:
    return cx.callgraph.declarations.get(name) or [cx.local_externals[name][0]]


def _code(cx: Context, name: str) -> Lifetime:
    return Lifetime.CODE if name in cx.callgraph.functions else Lifetime.CONSTANT


def linked_objects(cx: Context) -> list[tuple[Place, bool]]:
    """The objects in use that another file can name, each with whether it is constant."""
    places = []
    for name in {**cx.callgraph.reached, **cx.local_externals}:
        nodes = _declarations(cx, name)
        if isinstance(external_type(cx, name), Signature):
            continue
        if not any("static" in node.storage for node in nodes):
            places.append((external(cx, name), any(_is_constant(cx, node) for node in nodes)))
    return places


def string(cx: Context, node: c_ast.Constant) -> Place:
    """As with gcc, equal literals are one object."""
    element, codes = literals.characters(node.value)
    spelt = "".join(f"\\{code % 256:03o}" for code in codes)
    key = f'"{spelt}"' if node.value.startswith('"') else node.value
    if key not in cx.statics:
        kind = ArrayOf(element, const(len(codes) + 1))
        with cx.at_startup():
            size = types.size_of(kind)
            pointer = storage.allocate(cx, "string", size, Lifetime.CONSTANT, Contents.ZERO)
            cx.statics[key] = Memory(pointer, kind)
            if not cx.is_flat:
                initialisers.initialise(cx, cx.statics[key], node, is_zero=True)
    return cx.statics[key]


def compound_literal(cx: Context, node: c_ast.CompoundLiteral) -> Place:
    kind = initialisers.completed(cx, declarators.resolve(cx, node.type), node.init)
    lifetime = Lifetime.STATIC if cx.scope is cx.file_scope else Lifetime.AUTOMATIC
    size = storage.sized(cx, kind)
    is_kept = lifetime is Lifetime.STATIC and not cx.is_whole_program  # from earlier calls
    changes = is_kept and not _is_constant(cx, node.type)
    contents = Contents.UNKNOWN if changes else Contents.ZERO
    place = Memory(storage.allocate(cx, "literal", size, lifetime, contents, kind), kind)
    if changes:
        cx.cfg.emit(Expose(place.pointer))
    else:
        initialisers.initialise(cx, place, node.init, is_zero=True)
    return place
