"""The question of a scan in its certificate, and the program that `check` makes of it.

Paths are kept relative to the folder of the file in which the run starts, so a tree may be moved.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

from function.errors import InputError
from function.frontend.codebase.index import Index, Name
from function.frontend.codebase.modules import Module, read_module
from function.frontend.codebase.question import (
    EXACT,
    FLAT,
    MODELS,
    Question,
    is_complete,
    translate,
)
from function.frontend.codebase.recursion import cycle_of
from function.ir.program import Program
from function.options import Semantics
from function.proof.certificate import NonTermination, Proof
from function.proof.codec import field
from function.proof.document import read_semantics
from function.proof.obligations import RefusalError
from function.proof.terms import MalformedError

_SETTINGS: dict[str, type] = {  # each may be missing or null
    **dict.fromkeys(("has_lead_in", "is_bounded", "wraps", "assumes_more", "counts_bits"), bool),
    "cursor": str,
    "end_of_input": int,
}


def _moved(flags: Semantics, move: Callable[[str], str]) -> Semantics:
    """A file of `-include` may also be a name to be looked for like a header."""
    return flags._replace(
        include_dirs=tuple(map(move, flags.include_dirs)),
        system_include_dirs=tuple(map(move, flags.system_include_dirs)),
        includes=tuple(
            move(name) if os.path.isfile(name) or os.path.isfile(move(name)) else name
            for name in flags.includes
        ),
    )


def encode_question(index: Index, question: Question) -> dict[str, Any]:
    numbers = index.modules_for(question.start)
    folder = os.path.dirname(os.path.abspath(index.modules[numbers[0]].path))

    def relative(path: str) -> str:
        return os.path.relpath(path, folder)

    def name(function: Name) -> list[object]:
        return [numbers.index(function.module), function.name]

    files = []
    for module in map(index.modules.__getitem__, numbers):
        flags = _moved(module.flags, relative)._asdict().items()
        unusual = {key: value for key, value in flags if value != Semantics._field_defaults[key]}
        files.append({"path": relative(module.path), "flags": unusual})
    return {
        "files": files,
        "exposed": sorted(index.exposed),
        "function": name(question.function),
        "loop": question.loop,
        "entry": question.entry and name(question.entry),
        "bodies": list(map(name, question.bodies)),
        "model": question.model,
        **{name: getattr(question, name) for name in _SETTINGS},
    }


def asked_program(record: dict[str, Any], path: str, proof: Proof) -> tuple[Program, str]:
    """The program of a question whose first file is `path`, and what `proof` claims of it."""
    try:
        modules = _read_files(field(record, "files", list), path)
        exposed = field(record, "exposed", list) if "exposed" in record else []
        index = Index(modules, map(str, exposed))
        question = _question(record, index)
    except MalformedError as error:
        raise RefusalError(f"its question cannot be read: {error}") from None
    if isinstance(proof, NonTermination):
        if question.model != EXACT or question.entry is None:
            raise RefusalError("an infinite run of an abstraction need not be a real one")
    elif not is_complete(index, question):
        raise RefusalError("the question leaves out runs, so it can only be refuted")
    return translate(index, question), _claim(index, question, proof)


def _read_files(records: list[Any], first: str) -> list[Module]:
    def beside(path: str) -> str:
        return os.path.normpath(os.path.join(os.path.dirname(first), path))

    modules = []
    for number, record in enumerate(records):
        path = beside(field(record, "path", str)) if number else first
        flags = _moved(read_semantics(field(record, "flags", dict)), beside)
        if not os.path.isfile(path):
            raise InputError("is linked with the certificate's program, and is missing", path)
        modules.append(read_module(path, flags))
    return modules


def _question(record: dict[str, Any], index: Index) -> Question:
    def name(value: object) -> Name:
        match value:
            case [int(module), str(text)] if Name(module, text) in index.definitions:
                return Name(module, text)
        raise MalformedError(f"the files define no function {value!r}")

    function, loop = name(record.get("function")), record.get("loop")
    entry = None if record.get("entry") is None else name(record["entry"])
    bodies = tuple(map(name, field(record, "bodies", list)))
    given = {name: kind for name, kind in _SETTINGS.items() if record.get(name) is not None}
    settings: dict[str, Any] = {name: field(record, name, kind) for name, kind in given.items()}
    question = Question(function, loop, entry, bodies, field(record, "model", str), **settings)
    loops = {known.number: known for known in index.definitions[function].loops}
    if loop is not None and (type(loop) is not int or loop not in loops or loops[loop].obstacle):
        raise MalformedError(f"{function.name} has no loop {loop!r} that can be followed")
    is_read = function == question.start or (function in bodies and loop is not None)
    if question.model not in MODELS or question.start.module != 0 or not is_read:
        raise MalformedError("its parts do not fit together")
    is_chain = loop is None and question.model == FLAT
    if is_chain and not cycle_of(index, function) <= {function, *bodies}:
        raise MalformedError("it leaves out a part of the recursion")
    return question


def _claim(index: Index, question: Question, proof: Proof) -> str:
    definition, start = index.definitions[question.function], question.start.name
    inside = ", as long as its reads stay inside memory" * question.is_bounded
    inside += " and its writes inside their arrays" * bool(inside and question.cursor)
    if isinstance(proof, NonTermination):
        return f"some call of {start} does not return"
    if question.loop is None:
        if question.model == FLAT:
            return f"every chain of recursive calls from {start} is finite{inside}"
        return f"every call of {start} returns"
    [span] = [loop.span for loop in definition.loops if loop.number == question.loop]
    claim = f"the loop at {span.file}:{span.line} is always left"
    if question.start != question.function:  # a call that is not followed may reach it too
        followed = ", ".join(function.name for function in question.bodies)
        claim += f" when {start} runs it by calls of {followed} alone"
    return f"{claim}, provided that its calls return and its inner loops are left{inside}"
