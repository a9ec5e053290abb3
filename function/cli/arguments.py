"""The flags that `prove`, `scan` and `bench` share."""

from __future__ import annotations

import functools
import re
from argparse import Action, ArgumentParser, BooleanOptionalAction, HelpFormatter, Namespace
from collections.abc import Callable
from typing import Any, NoReturn

from function.cli.tuning import add_tuning_options
from function.errors import InputError
from function.options import DATA_MODELS, OVERFLOWS, Limits
from function.portfolio.schedules import ENGINES, PORTFOLIOS


class Parser(ArgumentParser):
    """Reports bad usage as an `InputError`. Flags cannot be abbreviated: more may come."""

    def __init__(self, **settings: Any) -> None:
        settings.setdefault("allow_abbrev", False)
        # Asking the terminal for its width would import shutil on every start.
        settings.setdefault("formatter_class", lambda prog: HelpFormatter(prog, 2, 30, 100))
        super().__init__(**settings)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """gcc also takes `-isystemDIR` and `-includeFILE`, which argparse cannot split."""
        if args is not None:
            args = [re.sub(r"^(-isystem|-include)(?=[^=])", r"\1=", word) for word in args]
        return super().parse_known_args(args, namespace)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


class _Undefine(Action):
    """`-U` also takes back each `-D` of its name before it, so the order need not be kept."""

    def __call__(self, _: ArgumentParser, given: Namespace, name: Any, flag: Any = None) -> None:
        kept = [macro for macro in given.defines or () if re.split(r"[=(]", macro)[0] != name]
        given.defines = kept or None
        given.undefines = [*(given.undefines or ()), name]


def add_limit_options(parser: ArgumentParser) -> list[Action]:
    add = parser.add_argument_group("limits").add_argument
    timeout, memory, _ = Limits()
    return [
        add("--timeout", type=float, metavar="S", help=f"wall time (default {timeout:g})"),
        add("--cpu-time", type=float, metavar="S", help="CPU time over all processes"),
        add("--memory", type=int, metavar="MB", help=f"resident memory (default {memory})"),
    ]


def add_compiler_options(add: Callable[..., Action]) -> list[Action]:
    """The flags that say how a file is compiled. `add` is the `add_argument` of a group."""
    append = functools.partial(add, action="append")
    return [
        add("--data-model", choices=DATA_MODELS, help="default LP64, or the task's"),
        add("--signed-overflow", choices=OVERFLOWS, help="default unbounded"),
        add("-std", metavar="STANDARD", help="as for gcc, such as -std=c99 (default gnu17)"),
        append("-I", dest="include_dirs", metavar="DIR", help="look for headers here"),
        append("-isystem", dest="system_include_dirs", metavar="DIR", help="... and then here"),
        append("-include", dest="includes", metavar="FILE", help="read this header first"),
        add("-U", dest="undefines", action=_Undefine, metavar="MACRO", help="undefine a macro"),
        append("-D", dest="defines", metavar="MACRO", help="define a macro"),
        add("--own-headers", action="store_true", default=None, help="use no system header"),
    ]


def add_analysis_options(parser: ArgumentParser) -> list[Action]:
    """Every flag that changes the analysis. One that is not given stays None."""
    limits = add_limit_options(parser)
    add = parser.add_argument_group("method").add_argument
    method = [
        add("--jobs", type=int, metavar="N", help="engines that race on one program (default 1)"),
        add("--portfolio", choices=tuple(PORTFOLIOS), help="the schedule (default full)"),
        add("--engine", choices=tuple(ENGINES), help="run this engine alone"),
    ]
    add = parser.add_argument_group("meaning of the program").add_argument
    meaning = [
        add("--entry", metavar="NAME", help="analyse this function, for all its arguments"),
        *add_compiler_options(add),
        add(
            "--modular", action=BooleanOptionalAction, help="pass over calls by summaries, or never"
        ),
        add("--property", metavar="FILE.prp", help="an SV-COMP property file"),
        add("--guarantee", metavar="EXPR", help="prove that every run reaches EXPR, or a label"),
        add("--recurrence", metavar="EXPR", help="... that it does so again and again"),
        add("--count-steps", action="store_true", default=None, help="bound the statements run"),
    ]
    return [*limits, *method, *meaning, *add_tuning_options(parser)]
