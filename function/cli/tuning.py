"""One flag for each field of `Tuning`. A flag that is not given stays None."""

from __future__ import annotations

from argparse import Action, ArgumentParser

from function.tuning import CHOICES


def add_tuning_options(parser: ArgumentParser) -> list[Action]:
    add = parser.add_argument_group("abstract interpretation").add_argument
    return [
        add("--backend", choices=CHOICES["backend"], help="default: APRON if it loads, else PPL"),
        add("--domain", choices=CHOICES["domain"], help="the constraints in the trees' nodes"),
        add("--delay", type=int, metavar="N", help="iterations before widening"),
        add("--ordinals", type=int, metavar="K", help="the highest power of ω in a leaf"),
    ]
