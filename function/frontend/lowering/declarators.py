"""From the syntax of a type to the type. Structs, unions and enums get defined on the way."""

from __future__ import annotations

from pycparser import c_ast

from function.errors import UnsupportedError
from function.frontend import types
from function.frontend.lowering import attributes, expressions, storage, variadic
from function.frontend.lowering.context import Context
from function.frontend.lowering.scopes import Alias
from function.frontend.lowering.values import Number, literal
from function.frontend.syntax.nodes import attributes_of
from function.frontend.types import ArrayOf, Integer, Member, Record, Signature, Type
from function.ir.expr import Expr

_DERIVED = (c_ast.Decl, c_ast.TypeDecl, c_ast.PtrDecl, c_ast.ArrayDecl, c_ast.FuncDecl)


def resolve(cx: Context, node: c_ast.Node) -> Type:
    if isinstance(node, c_ast.TypeDecl | c_ast.PtrDecl) and "volatile" in (node.quals or ()):
        cx.met_volatile = True
    if isinstance(node, c_ast.TypeDecl):
        return resolve(cx, node.type)
    if isinstance(node, c_ast.Decl) and isinstance(_specifier(node), c_ast.InferredType):
        with cx.unevaluated():
            return expressions.value(cx, node.init).type
    if isinstance(node, c_ast.Decl | c_ast.Typedef | c_ast.Typename):
        return attributes.applied(cx.model, node, resolve(cx, node.type))
    if isinstance(node, c_ast.IdentifierType):
        return _named(cx, node.names)
    if isinstance(node, c_ast.PtrDecl):
        return cx.model.pointer(resolve(cx, node.type))
    if isinstance(node, c_ast.ArrayDecl):
        return ArrayOf(resolve(cx, node.type), _length(cx, node.dim))
    if isinstance(node, c_ast.FuncDecl):
        return _signature(cx, node)
    if isinstance(node, c_ast.Struct | c_ast.Union | c_ast.Enum):
        return _tagged(cx, node)
    if isinstance(node, c_ast.TypeOf):
        return expressions.type_of(cx, node.expr)
    raise cx.unsupported(f"a type of the kind {type(node).__name__}")


def define_tags(cx: Context, node: c_ast.Node) -> None:
    """Define the struct, union or enum in the specifiers of a declaration, if there is one."""
    node = _specifier(node)
    if isinstance(node, c_ast.Struct | c_ast.Union | c_ast.Enum):
        _tagged(cx, node)


def declare_tag(cx: Context, node: c_ast.Decl | c_ast.Typedef) -> None:
    """A bare `struct s;` hides the type of that name in an outer scope."""
    if isinstance(node.type, c_ast.Struct | c_ast.Union) and node.type.decls is None:
        _record(cx, node.type)


def _specifier(node: c_ast.Node) -> c_ast.Node:
    while isinstance(node, _DERIVED):
        node = node.type
    return node


def _named(cx: Context, words: list[str]) -> Type:
    meaning = cx.scope.meaning(words[0])
    if isinstance(meaning, Alias):
        if isinstance(meaning.type, UnsupportedError):
            raise meaning.type
        cx.met_volatile |= meaning.volatile
        return meaning.type
    if words[0] == "__builtin_va_list":
        return variadic.list_type(cx)
    if words[-1].startswith(("_Float", "__float", "_Decimal")):
        raise cx.unsupported(f"the type {words[-1]}")
    if "void" in words:
        return types.VOID
    if "_Bool" in words:
        return types.BOOL
    if "_Complex" in words and not {"float", "double"}.intersection(words):
        raise cx.unsupported("a complex type that is not floating")
    if "float" in words or "double" in words:
        kind = cx.model.long_double if "long" in words else types.DOUBLE
        kind = types.FLOAT if "float" in words else kind
        return types.Floating("complex", 2 * kind.size, 2) if "_Complex" in words else kind
    integer = (types.INT, cx.model.long, types.LONG_LONG)[min(2, words.count("long"))]
    for word, other in (("char", types.CHAR), ("short", types.SHORT), ("__int128", types.INT128)):
        if word in words:
            integer = other
    return types.unsigned(integer) if "unsigned" in words else integer


def _length(cx: Context, node: c_ast.Node | None) -> Expr | None:
    if node is None or (isinstance(node, c_ast.ID) and node.name == "*"):
        return None
    length = storage.frozen(cx, expressions.value(cx, node))
    if not isinstance(length, Number):
        raise cx.error("the length of an array is not an integer")
    return length.expr


def _signature(cx: Context, node: c_ast.FuncDecl) -> Signature:
    result = resolve(cx, node.type)
    declared = node.args.params if node.args else []
    if not declared or isinstance(declared[0], c_ast.ID):
        return Signature(result, None)
    named = [item for item in declared if not isinstance(item, c_ast.EllipsisParam)]
    with cx.unevaluated(), cx.nested_scope():
        kinds = []
        for item in named:
            kinds.append(parameter_type(cx, item))
            if item.name:  # the length of an array may mention it
                cx.scope.names[item.name] = storage.temporary(cx, types.INT)
    parameters = tuple(kind for kind in kinds if kind != types.VOID)
    read_only = frozenset(at for at, item in enumerate(named) if cx.is_flat and _only_reads(item))
    return Signature(result, parameters, len(named) < len(declared), read_only)


def _only_reads(parameter: c_ast.Node) -> bool:
    is_pointer = isinstance(parameter.type, c_ast.PtrDecl | c_ast.ArrayDecl)
    return is_pointer and "const" in (getattr(parameter.type.type, "quals", None) or ())


def parameter_type(cx: Context, node: c_ast.Node) -> Type:
    if isinstance(node.type, c_ast.ArrayDecl):
        if node.type.dim is not None and cx.callgraph.has_effects(node.type.dim):
            expressions.discard(cx, node.type.dim)
        return cx.model.pointer(resolve(cx, node.type.type))
    kind = resolve(cx, node)
    if isinstance(kind, ArrayOf):
        return cx.model.pointer(kind.element)
    return cx.model.pointer(kind) if isinstance(kind, Signature) else kind


def _tagged(cx: Context, node: c_ast.Struct | c_ast.Union | c_ast.Enum) -> Type:
    """The declarators of one declaration share their node, which defines one type."""
    body = node.values if isinstance(node, c_ast.Enum) else node.decls
    if body is None:
        known = cx.scope.tag(node.name)
        if known is not None or isinstance(node, c_ast.Enum):
            return known or types.unsigned(types.INT)
        return _record(cx, node)
    if node not in cx.scope.definitions:
        kind = _enum(cx, node) if isinstance(node, c_ast.Enum) else _defined_record(cx, node)
        cx.scope.definitions[node] = kind
    return cx.scope.definitions[node]


def _record(cx: Context, node: c_ast.Struct | c_ast.Union) -> Record:
    record = cx.scope.tags.get(node.name)
    if not isinstance(record, Record):
        record = Record(node.name or "", isinstance(node, c_ast.Union))
        if node.name:
            cx.scope.tags[node.name] = record
    return record


def _defined_record(cx: Context, node: c_ast.Struct | c_ast.Union) -> Record:
    record = _record(cx, node)
    if record.size is not None:
        raise cx.error(f"'{node.name}' is defined twice")
    try:
        members = [_member(cx, record, i, node) for i in node.decls if isinstance(i, c_ast.Decl)]
    except UnsupportedError as error:
        record.obstacle = error
        raise
    record.alignment = requested_alignment(cx, node)
    types.lay_out(record, [member for member in members if member])
    return record


def _member(cx: Context, record: Record, item: c_ast.Decl, node: c_ast.Node) -> Member | None:
    outer, cx.met_volatile = cx.met_volatile, False
    kind = resolve(cx, item)
    if cx.met_volatile:
        record.volatile.add(item.name)
    cx.met_volatile = outer
    inner = item.type
    while isinstance(inner, c_ast.ArrayDecl):
        inner = inner.type
    if "const" in (getattr(inner, "quals", None) or ()):
        cx.cfg.boundary.constant_members.add(item.name)
    if item.bitsize is not None and attributes.alignments(item):
        raise cx.unsupported("a bit-field with an alignment")
    width = None if item.bitsize is None else expressions.constant(cx, item.bitsize)
    if width is not None and not (isinstance(kind, Integer) and 0 <= width <= kind.width):
        raise cx.error("a bit-field has an invalid type or width")
    if not isinstance(kind, ArrayOf) or kind.length:
        if isinstance(kind, Record) and kind.obstacle:
            raise kind.obstacle
        if types.size_of(kind) is None:
            raise cx.error(f"the member '{item.name}' has an incomplete type")
        if types.fixed_size(kind) is None:
            raise cx.unsupported("a member of variable length")
    if not (item.name or width is not None or (isinstance(kind, Record) and not kind.name)):
        return None
    if width == 0:  # packing does not change where it makes the next member start
        return Member(None, kind, 0, cx.model.alignment(kind))
    packed = attributes.has(node, "packed") or attributes.has(item, "packed")
    limits = [expressions.constant(cx, limit) for limit in attributes_of(node).get("pack", ())]
    natural = 1 if packed and not (limits and width) else cx.model.alignment(kind)
    alignment = min([max(natural, requested_alignment(cx, item)), *limits])
    return Member(item.name, kind, width, max(1, alignment), packed or bool(limits))


def requested_alignment(cx: Context, node: c_ast.Node) -> int:
    alignment = 1
    for request in attributes.alignments(node):
        if isinstance(request, c_ast.Typename):
            alignment = max(alignment, cx.model.alignment(resolve(cx, request)))
        else:
            alignment = max(alignment, expressions.constant(cx, request))
    return alignment


def _enum(cx: Context, node: c_ast.Enum) -> Integer:
    """As in gcc, the type is unsigned unless a constant is negative."""
    if node.underlying_type is not None:
        raise cx.unsupported("an enum with a fixed type")
    values = [0]
    following = 0
    for item in node.values.enumerators:
        number = following if item.value is None else expressions.constant(cx, item.value)
        cx.scope.names[item.name] = literal(number, _holding(number, number, (types.INT,)))
        values.append(number)
        following = number + 1
    sizes = (types.CHAR, types.SHORT) * attributes.has(node, "packed") + (types.INT,)
    kind = _holding(min(values), max(values), sizes if min(values) < 0 else (), sizes)
    for item, number in zip(node.values.enumerators, values[1:], strict=True):
        if _holding(number, number, (types.INT,)) != types.INT:
            cx.scope.names[item.name] = literal(number, kind)
    if node.name:
        cx.scope.tags[node.name] = kind
    return kind


def _holding(
    low: int, high: int, signed: tuple[Integer, ...], unsigned: tuple[Integer, ...] = (types.INT,)
) -> Integer:
    for kind in (*signed, *map(types.unsigned, (*unsigned, types.LONG_LONG))):
        if kind.range.low <= low and high <= kind.range.high:
            return kind
    return types.LONG_LONG
