"""Definitions of the library's functions for input and output, which deliver those of a run.

All streams share one input, as they do in the model. After its end every read meets the end.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.ir.interface import BLOCK_READERS, SCANNERS, Token
from function.report.examples import literals
from function.report.examples.feeds import Feed, Recording, stream
from function.report.harnesses.definitions import feeding, replacement, table

_SIZE = "__SIZE_TYPE__"
_LINE = 64  # bytes in one literal
TEMPORARY_FILE = 'void *driver_tmpfile(void) __asm__("tmpfile");\n'

_NEXT_BYTE = """\
static unsigned long driver_position;
static int driver_ended, driver_put_back = -1;

static int driver_byte(void)
{
    int byte = driver_put_back;
    driver_put_back = -1;
    if (byte >= 0)
        return byte;
    if (driver_position < sizeof driver_input - 1)
        return (unsigned char)driver_input[driver_position++];
    driver_ended = 1;
    return -1;
}
"""
_NEXT_BLOCK = """\
static long driver_block(char *buffer, {size} wanted)
{{
    static const struct {{ {size} offered, recorded; }} blocks[] = {blocks};
    static unsigned long next;
    {size} count = blocks[next].offered < wanted ? blocks[next].offered : wanted, i;
    if (count == 0) {{
        driver_ended |= wanted > 0;
        return 0;
    }}
    for (i = 0; buffer && i < count; i++)
        buffer[i] = i < blocks[next].recorded ? driver_byte() : 'a';
    next++;
    return count;
}}
"""
_SCAN = """\
static int driver_scan(const char *format, __builtin_va_list targets)
{{
    /* 0 is the end, 1 a number, 2 a letter, which stays, and 3 a lone sign. */
    static const struct {{ int token; long long number; }} tokens[] = {tokens};
    static unsigned long next;
    int count = 0;
    while ((format = __builtin_strchr(format, '%'))) {{
        int size = *++format == 'h' ? 2 - (format[1] == 'h') : *format != 'l' ? 4
            : format[1] == 'l' ? 8 : sizeof(long);
        int token = tokens[next].token;
        driver_ended |= token == 0;
        next += token & 1;
        if (token != 1)
            return token || count ? count : -1;
        __builtin_memcpy(__builtin_va_arg(targets, void *), &tokens[next - 1].number, size);
        count++;
    }}
    return count;
}}
"""
_SCANNING = """
{
    __builtin_va_list targets;
    int count;
    __builtin_va_start(targets, format);
    count = driver_scan(format, targets);
    __builtin_va_end(targets);
    return count;
}
"""
_FGETS = """
{
    int i = 0, c = 0;
    while (i < size - 1 && c != '\\n' && (c = driver_byte()) >= 0)
        line[i++] = c;
    if (size <= 0 || (c < 0 && i == 0))
        return 0;
    line[i] = 0;
    return line;
}
"""
_UNGETC = " { return byte == -1 ? -1 : (driver_put_back = byte & 255); }\n"
_FREAD = """
{
    long count = driver_block(size == 1 ? buffer : 0, size ? items : 0);
    driver_ended |= size && count < items;
    return count;
}
"""
_GETLINE = """
{
    long count = driver_block(0, -1ul / 4);
    if (count == 0)
        return -1;
    if (!*line || *size <= count)
        *line = __builtin_realloc(*line, *size = count + 1);
    __builtin_memset(*line, 'a', count);
    (*line)[count] = 0;
    return count;
}
"""
_BYTE, _BLOCK = " { return driver_byte(); }\n", " { return driver_block(buffer, wanted); }\n"
_READERS = {  # the result, the parameters as far as they are used, and the body
    **dict.fromkeys(("getc", "fgetc", "getchar"), ("int", "void", _BYTE)),
    "fgets": ("char *", "char *line, int size", _FGETS),
    **dict.fromkeys(
        ("read", "recv", "recvfrom"), ("long", f"int from, char *buffer, {_SIZE} wanted", _BLOCK)
    ),
    "fread": ("long", f"char *buffer, {_SIZE} size, {_SIZE} items", _FREAD),
    **dict.fromkeys(("getline", "getdelim"), ("long", f"char **line, {_SIZE} *size", _GETLINE)),
    "scanf": ("int", "const char *format, ...", _SCANNING),
    "fscanf": ("int", "void *from, const char *format, ...", _SCANNING),
}


def definitions(names: Sequence[str], recording: Recording) -> Iterator[str]:
    """Of those among `names` that the library has."""
    if readers := [name for name in names if name in _READERS]:
        yield from _input(readers, recording)
        yield replacement("int", "feof") + " { return driver_ended; }\n"
        yield replacement("int", "ungetc", "int byte") + _UNGETC
        yield replacement("int", "ferror") + " { return 0; }\n"
    for name in readers:
        kind, parameters, body = _READERS[name]
        for prefix in ("", "__isoc99_", "__isoc23_") if name in SCANNERS else ("",):
            yield replacement(kind, prefix + name, parameters) + body
    for name in (name for name in names if name in ("write", "send", "fopen", "open")):
        feed = recording.feeds.get(name, Feed())
        yield f"static long driver_result_of_{name}(void){feeding('long', feed, 1)}"
        yield from _other(name, f"driver_result_of_{name}()")


def _other(name: str, result: str) -> Iterator[str]:
    if name == "fopen":
        yield TEMPORARY_FILE
        for symbol in (name, f"{name}64"):
            yield f"{replacement('void *', symbol)} {{ return {result} ? driver_tmpfile() : 0; }}\n"
    elif name == "open":
        for symbol in (name, f"{name}64"):
            yield f"{replacement('int', symbol)} {{ return {result}; }}\n"
    else:
        head = replacement("long", name, f"int to, const void *buffer, {_SIZE} wanted")
        yield (
            f"{head}\n{{\n    {_SIZE} taken = {result};\n"
            "    return to < 0 ? -1 : taken < wanted ? taken : wanted;\n}\n"
        )


def _input(readers: Sequence[str], recording: Recording) -> Iterator[str]:
    data, blocks, tokens = stream(recording.events)
    lines = [literals.string(data[at : at + _LINE]) for at in range(0, len(data) or 1, _LINE)]
    yield "static const char driver_input[] = " + "\n    ".join(lines) + f";\n{_NEXT_BYTE}"
    if any(name in BLOCK_READERS for name in readers):
        yield _NEXT_BLOCK.format(size=_SIZE, blocks=_pairs([*blocks, [0, 0]]))
    if any(name in SCANNERS for name in readers):
        yield _SCAN.format(tokens=_pairs([*tokens, [Token.END.value, 0]]))


def _pairs(rows: Sequence[Sequence[int]]) -> str:
    return table(f"{{{', '.join(map(literals.integer, row))}}}" for row in rows)
