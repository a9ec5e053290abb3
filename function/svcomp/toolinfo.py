"""The tool-info module for BenchExec: `<benchmark tool="function.svcomp.toolinfo">`.

It imports nothing from this package, so that it can be copied into BenchExec as it is.
"""

from __future__ import annotations

from typing import Any

from benchexec import result
from benchexec.tools.template import BaseTool2, UnsupportedFeatureException

_VERDICTS = {
    "TRUE": result.RESULT_TRUE_PROP,
    "FALSE(termination)": result.RESULT_FALSE_TERMINATION,
    "UNKNOWN": result.RESULT_UNKNOWN,
}
_FAILURES = {2: "ERROR (input)", 3: "ERROR (internal)"}


class Tool(BaseTool2):  # type: ignore[misc]
    """function-prover, a certifying termination prover for C."""

    REQUIRED_PATHS = ("function-prover", "lib")

    def name(self) -> str:
        return "function-prover"

    def executable(self, tool_locator: Any) -> str:
        return str(tool_locator.find_executable("function-prover"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable)).removeprefix("function-prover ")

    def cmdline(self, executable: str, options: list[str], task: Any, rlimits: Any) -> list[str]:
        """Flags from the task and the limits, unless the benchmark definition sets them."""
        settings = task.options or {}
        if settings.get("language", "C") != "C":
            raise UnsupportedFeatureException("function-prover reads only C")
        derived = {
            "--property": task.property_file,
            "--data-model": settings.get("data_model"),
            "--cpu-time": rlimits.cputime,
            "--timeout": rlimits.walltime or rlimits.cputime,
            "--memory": rlimits.memory and max(1, rlimits.memory >> 20),
            "--jobs": rlimits.cpu_cores,
        }
        given = {option.partition("=")[0] for option in options}
        flags = [
            str(word)
            for flag, value in derived.items()
            if value and flag not in given
            for word in (flag, value)
        ]
        return [executable, task.single_input_file, *flags, *options]

    def determine_result(self, run: Any) -> str:
        """Only the last line counts: the lines above it quote the program."""
        if run.exit_code.value == 0 and run.output:
            return str(_VERDICTS.get(run.output[-1].strip(), result.RESULT_ERROR))
        return str(_FAILURES.get(run.exit_code.value, result.RESULT_ERROR))
