"""One witness file against one program."""

from __future__ import annotations

import hashlib

from benchmarks.witnesses.expressions import WitnessError
from benchmarks.witnesses.formats import read_witness
from benchmarks.witnesses.invariants import replay_invariants
from benchmarks.witnesses.lasso import replay_lasso
from function import files
from function.driver.translation import translate
from function.options import Semantics
from function.report.source import Source


def replay(program_path: str, witness_path: str) -> str:
    """How the witness was confirmed. Raises `WitnessError` if it was not.

    "fixed": it decides every test of the run. "open": values that it leaves open had to be found.
    "tested": its transition invariants held between visits. "idle": no run tested one.
    """
    data = files.read_bytes(program_path)
    text = files.decode(data, program_path)
    source = Source(text)
    witness = read_witness(witness_path, source)
    if witness.sha256 != hashlib.sha256(data).hexdigest():
        raise WitnessError("it is for another file")
    system = translate(text, program_path, Semantics(witness.entry, witness.data_model))
    if witness.cycle:
        return "fixed" if replay_lasso(system, source, witness) else "open"
    return "tested" if replay_invariants(system.program, source, witness.invariants) else "idle"
