"""From the text of a C file to a program."""

from __future__ import annotations

from function.errors import InputError
from function.frontend import calls, declarations, goals
from function.frontend.context import Context
from function.frontend.draft import Routine
from function.frontend.linking import link
from function.frontend.survey import Survey
from function.frontend.syntax.parse import parse
from function.ir.program import Jump, Leave, Program
from function.options import Semantics

_START = "<start>"  # the name of the procedure that sets up the globals and calls the entry


def load_program(text: str, path: str, semantics: Semantics) -> Program:
    """Raises InputError for bad C, and UnsupportedError for what cannot be over-approximated."""
    unit = parse(text, path, semantics)
    survey = Survey(unit)
    if semantics.entry not in survey.functions:
        raise InputError(f"there is no definition of the function '{semantics.entry}'", path)
    survey.explore([semantics.entry])
    cx = Context(survey, path, semantics)
    draft = cx.draft
    position = cx.position_of(survey.functions[semantics.entry].decl)
    draft.routines[_START] = Routine(_START, position, draft.current)
    with cx.unevaluated():
        declarations.declare_file(cx, unit)
    goals.prepare(cx)
    first = draft.current = draft.block()
    whole = semantics.entry == "main"
    for name in survey.constructors if whole else ():
        calls.apply(cx, name, ())
    calls.start(cx)
    for name in survey.destructors if whole else ():
        calls.apply(cx, name, ())
    draft.close(Leave.STOP, cx.startup)
    draft.close(Jump(first))
    goals.finish(cx)
    return link(cx)
