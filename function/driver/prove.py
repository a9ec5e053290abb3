"""One analysis from start to end. It runs in the supervised process."""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from typing import TYPE_CHECKING

from function import files
from function.driver.search import Search
from function.driver.stopwatch import Stopwatch
from function.driver.subject import Subject
from function.errors import UnsupportedError
from function.frontend.load import Source
from function.options import Options, Semantics
from function.portfolio.stage import Stage
from function.result import Result
from function.solver.budget import Deadline

if TYPE_CHECKING:
    from function.driver.conclusion import Found


def analyse(
    target: Subject, semantics: Semantics, stages: Sequence[Stage], options: Options, end: float
) -> tuple[Result, dict[str, str]]:
    """The result, and the text for each output file that there is something to write to."""
    watch = Stopwatch()
    text = files.decode(target.data, target.path)
    _require_backend(options)
    found: Found | str
    try:
        with watch.phase("front end"):
            source = Source(text, target.path, semantics)
        search = Search(source, options, Deadline(end), watch, _load_conclusion)
        semantics, knowledge = search.run(semantics, stages)
        found = knowledge, search.attempts
    except UnsupportedError as unsupported:
        found = str(unsupported)
    from function.driver.conclusion import conclude

    return conclude(target, text, semantics, found, options, end, watch)


def _load_conclusion() -> None:
    """Done while the first stage works, when this process would only wait."""
    importlib.import_module("function.driver.conclusion")


def _require_backend(options: Options) -> None:
    if "backend" in options.tuning:
        from function.domains.numeric.backend import load_backend

        load_backend(options.tuning["backend"])
