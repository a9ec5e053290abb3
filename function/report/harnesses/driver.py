"""The C that builds the arguments of the entry function and calls it, and stubs to link with."""

from __future__ import annotations

from collections.abc import Container, Iterator

from function.ir.interface import Given, Kind
from function.report.examples import literals
from function.report.examples.entry_state import Address, Cell, Datum, EntryState, Object
from function.report.harnesses.command import RENAMED_MAIN
from function.report.harnesses.definitions import declaration, replacement
from function.report.harnesses.streams import TEMPORARY_FILE

_ALIGNMENT = 16  # of what `malloc` returns
_EXTERNAL_SIZE = 4096  # of an object whose type is incomplete
_HELPERS = {
    "driver_callback": "static long driver_callback(void) { return 0; }\n",
    "driver_tmpfile": TEMPORARY_FILE,
    "driver_zeroed": "static void *driver_zeroed(__SIZE_TYPE__ size) "
    "{ return __builtin_calloc(1, size); }\n",
    "driver_copy": """\
static void *driver_copy(const char *bytes, __SIZE_TYPE__ size)
{
    return __builtin_memcpy(__builtin_malloc(size), bytes, size);
}
""",
    "driver_store": """\
static void driver_store(void *object, long long bit, int width, long long value)
{
    for (; width > 0; width--, bit++, value >>= 1) {
        unsigned char *byte = (unsigned char *)object + (bit >> 3);
        *byte = (*byte & ~(1 << (bit & 7))) | (value & 1) << (bit & 7);
    }
}
""",
}
_VERIFIER = {
    "__VERIFIER_assume": ("int holds", "if (!holds) __builtin_exit(0);"),
    "__VERIFIER_assert": ("int holds", "if (!holds) __builtin_abort();"),
    "__VERIFIER_error": ("void", "__builtin_abort();"),
}


def stubs(state: EntryState) -> Iterator[str]:
    """The run does not depend on what these return or hold."""
    linkage = state.interface.linkage
    for name, result in linkage.functions:
        is_scalar = result.kind in (Kind.INTEGER, Kind.CHARACTER, Kind.POINTER)
        body = "return 0;" if is_scalar else f"static {result.text} zero; return zero;"
        yield f"{replacement(result.text, name)} {{ {body * (result.text != 'void')} }}\n"
    for name, size in linkage.objects:
        yield (
            f'char driver_{name}[{size or _EXTERNAL_SIZE}] __asm__("{name}") '
            f"__attribute__((weak, aligned({_ALIGNMENT})));\n"
        )
    for name in (name for name in linkage.unreached if name in _VERIFIER):
        parameters, body = _VERIFIER[name]
        yield f"{replacement('void', name, parameters)} {{ {body} }}\n"
    if missing := [name for name in linkage.unreached if name not in _VERIFIER]:
        weak = "".join(f"#pragma weak {name}\n" for name in missing)
        yield f"/* These come from a library, or else the run does not need them. */\n{weak}"
    if linkage.inline:
        yield "".join(f"extern __typeof__({name}) {name};\n" for name in linkage.inline)


def externs(state: EntryState, declared: Container[str]) -> Iterator[str]:
    """For the globals of linked files that the included file has not `declared`."""
    for given, _ in state.globals:
        if given.name in state.interface.linkage.external and given.name not in declared:
            yield f"extern {declaration(given.type.text, given.name)};\n"


def main(state: EntryState) -> str:
    declarations = [line for found in state.objects for line in _declaration(found)]
    statements = [line for found in state.objects for c in found.cells for line in _set(found, c)]
    if any("driver_i " in line for line in statements):
        declarations.append("long long driver_i;")
    statements += [f"{given.name} = {_passed(given, value)};" for given, value in state.globals]
    name = RENAMED_MAIN if state.interface.function == "main" else state.interface.function
    call = f"{name}({', '.join(_passed(*argument) for argument in state.arguments)});"
    body = "".join(f"    {line}\n" for line in (*declarations, *statements, call, "return 0;"))
    helpers = [text for helper, text in _HELPERS.items() if helper in body]
    return "\n".join([*helpers, f"int main(void)\n{{\n{body}}}\n"])


def _declaration(found: Object) -> Iterator[str]:
    name, kind = found.name, found.type
    if found.is_declared:
        yield from [] if found.is_global else [f"static {declaration(kind.text, name)};"]
        return
    size = f"sizeof *{name}" if found.high == kind.size else str(found.high)
    if kind.kind is Kind.STREAM:
        value = "driver_tmpfile()"
    elif found.data is not None:
        text = literals.string(found.data.removesuffix(b"\0"))
        value = f"driver_copy({text}, {len(found.data)})"
    elif found.low:
        before = -found.low if kind.size == 1 else -(found.low // _ALIGNMENT) * _ALIGNMENT
        value = f"(void *)((char *)driver_zeroed({before} + {size}) + {before})"
    else:
        value = f"driver_zeroed({size})"
    yield f"{declaration(kind.text, f'*{name}')} = {value};"


def _value(value: Datum, kind: Kind, fits: bool) -> str:
    """A pointer gets a cast, unless its type `fits`."""
    if isinstance(value, Address):
        text = literals.pointer(value)
        if fits and "(char *)" not in text and value.target.type.kind is not Kind.POINTER:
            return text
        return f"(void *)({text})" if value.offset else f"(void *){text}"
    if isinstance(value, int):
        return literals.number(value, kind)
    return "0" if value is None else "(void *)driver_callback"


def _passed(given: Given, value: Datum) -> str:
    if not isinstance(value, Address):
        return _value(value, given.type.kind, True)
    if given.target is None:
        return value.target.name
    return _value(value, Kind.POINTER, given.target == value.target.type)


def _set(found: Object, cell: Cell) -> Iterator[str]:
    text, member, bit, value, count = cell
    is_plain = isinstance(value, Address) and not value.target.is_declared
    shown = _value(value, member.kind, is_plain and len(member.families) == 1)
    if count > 1:
        yield f"for (driver_i = 0; driver_i < {count}; driver_i++)"
        second = member.name(found.name, bit + member.stride) or ""
        is_indexed = text and text.count("[0]") == 1 and text.replace("[0]", "[1]") == second
        is_indexed = is_indexed or (text == f"*{found.name}" and second == f"{found.name}[1]")
        text = (
            second.replace("[1]", "[driver_i]") if is_indexed and second.count("[1]") == 1 else None
        )
    indent = "    " * (count > 1)
    if text:
        yield f"{indent}{text} = {shown};"
        return
    start = f"{bit} + {member.stride} * driver_i" if count > 1 else str(bit)
    number = shown if isinstance(value, int) else f"(long)({shown})"
    owner = literals.pointer(Address(found, 0))
    yield f"{indent}driver_store((void *){owner}, {start}, {member.width}, {number});"
