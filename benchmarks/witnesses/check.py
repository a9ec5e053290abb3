"""One witness file against one program."""

from __future__ import annotations

import hashlib
import os
import re
import subprocess
from pathlib import Path

from benchmarks.witnesses.formats import Witness, WitnessError, read_witness, require
from benchmarks.witnesses.invariants import with_assertions
from benchmarks.witnesses.lasso import with_inputs
from benchmarks.witnesses.text import NONDET, Text

_HERE = Path(__file__).parent
_MACHINES = {"ILP32": "-m32", "LP64": "-m64"}
_FLAGS = ("-w", "-std=gnu11", "-fgnu89-inline", "-fno-builtin", "-fcommon")
_RETURNING = "-D__noreturn__="  # some tasks declare their nondet functions so
_TRAPS = ("-fsanitize=signed-integer-overflow", "-fsanitize-undefined-trap-on-error")
_SECONDS = 120  # the runs limit their own processor time, so this is for one that blocks


class CompilerError(Exception):
    """gcc cannot build even the program as it was."""


class Checker:
    """`folder` takes its files."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def check(self, program: Path, path: Path) -> str:
        """How the witness passed. Raises `WitnessError` if it did not.

        "fixed": the run followed the cycle, which gave all of its inputs. "open": it gave not all.
        "overflows": it was followed up to a signed overflow. "tested": transition invariants held
        between visits. "idle": no run tested one.
        """
        data, witness = program.read_bytes(), read_witness(path)
        require(witness.sha256 == hashlib.sha256(data).hexdigest(), "it is for another file")
        source = data.decode("utf-8", "surrogateescape")
        instrument = with_inputs if witness.cycle else with_assertions
        edited = instrument(Text(source), witness)
        if errors := self._build(edited, program, witness):
            if own := self._build(f"const int witness_is_lasso;\n{source}", program, witness):
                raise CompilerError(own)
            raise WitnessError(f"gcc refuses it: {errors}")
        ending, count, where, why = self._run()
        if ending == "refuted" and witness.cycle:
            item = (*witness.stem, *witness.cycle)[int(where)]
            raise WitnessError(f"step {int(where) + 1}, {item.kind} at line {item.line}: {why}")
        require(ending != "refuted", f"line {where}: {why}")
        if ending == "overflowed":
            return "overflows"
        return (("idle", "tested"), ("fixed", "open"))[bool(witness.cycle)][count != "0"]

    def _build(self, text: str, program: Path, witness: Witness) -> str:
        """The first error, if there is one. A function without a body kills the run."""
        machine = _MACHINES[witness.data_model]
        runtime, source = self._folder / f"runtime{machine}.o", self._folder / "program.c"
        if not runtime.exists() and (
            own := _gcc(machine, "-c", _HERE / "runtime.c", "-o", runtime)
        ):
            raise CompilerError(own)
        source.write_text(text, "utf-8", "surrogateescape")
        script, names = self._folder / "inputs.ld", sorted(set(re.findall(NONDET, text)))
        script.write_text("".join(f"PROVIDE({name} = witness_input);\n" for name in names))
        includes = ("-include", _HERE / "runtime.h", "-I", program.parent)
        linking = (
            runtime,
            script,
            "-lm",
            "-no-pie",
            "-Wl,--unresolved-symbols=ignore-in-object-files",
        )
        target = ("-o", self._folder / "program")
        return _gcc(machine, *_FLAGS, _RETURNING, *_TRAPS, *includes, source, *linking, *target)

    def _run(self) -> list[str]:
        with open(self._folder / "ending", "w+", encoding="ascii") as report:
            subprocess.run(
                [self._folder / "program"],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                cwd=self._folder,
                env=os.environ | {"WITNESS_FD": str(report.fileno())},
                pass_fds=(report.fileno(),),
                timeout=_SECONDS,
                check=False,
            )
            report.seek(0)
            return (report.readline().rstrip("\n") or "refuted 0 0 the run ends").split(" ", 3)


def _gcc(*arguments: object) -> str:
    command = ["gcc", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    errors = [line for line in done.stderr.splitlines() if "error" in line or "cannot" in line]
    return (errors or ["gcc failed"])[0] if done.returncode else ""
