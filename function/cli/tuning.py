"""One flag for each field of `Tuning`. A flag that is not given stays None."""

from __future__ import annotations

from argparse import Action, ArgumentParser, BooleanOptionalAction

from function.options import CHOICES

_SWITCHES = {
    "--selective": "extrapolate from the cells that one turn of the loop leads to",
    "--precise-assignment": "assign to each cell as a whole",
    "--rational": "allow rational coefficients in leaves",
    "--measures": "where the widening fails, take leading coefficients from the loop's tests",
    "--reachability": "restrict the trees to the reachable states (default)",
}


def add_tuning_options(parser: ArgumentParser) -> list[Action]:
    add = parser.add_argument_group("abstract interpretation").add_argument
    return [
        add("--backend", choices=CHOICES["backend"], help="default: APRON if it loads, else PPL"),
        add("--domain", choices=CHOICES["domain"], help="the constraints in the trees' nodes"),
        add("--delay", type=int, metavar="N", help="iterations before widening"),
        add("--ordinals", type=int, metavar="K", help="the highest power of ω in a leaf"),
        add("--retries", type=int, metavar="N", help="guesses at a rank before giving it up"),
        add("--evolving", type=int, metavar="N", help="add the cuts that N pairs evolve into"),
        add("--conflicts", type=int, metavar="N", help="split undefined cells up to N times"),
        *(add(flag, action=BooleanOptionalAction, help=text) for flag, text in _SWITCHES.items()),
    ]
