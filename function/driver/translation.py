"""From a file's bytes to its transition system. Proving and checking both start here."""

from __future__ import annotations

from function.frontend.load import load_program
from function.ir.cutpoints import build_system
from function.ir.program import Program
from function.ir.system import System
from function.options import Semantics


def read_program(text: str, path: str, semantics: Semantics) -> Program:
    return with_goals(load_program(text, path, semantics), semantics)


def with_goals(program: Program, semantics: Semantics) -> Program:
    if semantics.liveness:
        from function.ir.temporal import observe

        return observe(program, again=semantics.recurrence is not None)
    return program


def translate(text: str, path: str, semantics: Semantics) -> System:
    return build_system(read_program(text, path, semantics), semantics.count_steps)
