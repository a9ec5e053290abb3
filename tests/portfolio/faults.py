"""Engines that misbehave. As a script, this runs the command with one that never returns."""

import ctypes
import os
import signal
import sys
import time

from function.analyses.problem import Progress
from function.ir.expr import TRUE, const
from function.portfolio import worker
from function.proof.certificate import Piece, Ranking


def hang(*_):
    while True:
        time.sleep(1)


def segfault(_):
    ctypes.string_at(0)


def get_killed(_):
    os.kill(os.getpid(), signal.SIGKILL)


def raise_error(_):
    raise ZeroDivisionError("a bug")


def hoard(*_):
    kept = [b"x" * 2**20 for _ in range(600)]
    hang(kept)


def lie(problem):
    for component in problem.open:
        pieces = dict.fromkeys(component.locations, (Piece(TRUE, (const(1),)),))
        yield Progress({}, {component.name: Ranking(pieces)})


def announce_and_hang(_):
    with open(os.environ["ANNOUNCE"], "w") as pipe:
        pipe.write("started")
    hang()


if __name__ == "__main__":
    from function.cli.main import run

    worker.load_engine = lambda stage: announce_and_hang
    sys.argv[0] = "function-prover"
    run()
