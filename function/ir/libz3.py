"""The part of z3's C interface that the prover uses. Formulas go in as SMT-LIB text.

z3's Python package declares a thousand functions on import, which takes longer than most proofs.
So only its shared library is loaded.
"""

from __future__ import annotations

import ctypes
import os
from collections.abc import Mapping, Sequence
from ctypes import c_bool, c_char_p, c_double, c_int, c_uint, c_void_p
from functools import cache
from importlib.machinery import PathFinder
from typing import Any

_P = c_void_p
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # the result, then the arguments after the context
    "set_error_handler": (None, _P),
    "get_error_code": (c_uint,),
    "get_error_msg": (c_char_p, c_uint),
    "update_param_value": (None, c_char_p, c_char_p),
    "eval_smtlib2_string": (c_char_p, c_char_p),
    "mk_string_symbol": (_P, c_char_p),
    "mk_int_sort": (_P,),
    "mk_real_sort": (_P,),
    "mk_array_sort": (_P, _P, _P),
    "mk_const": (_P, _P, _P),
    "mk_int": (_P, c_int, _P),
    "mk_ge": (_P, _P, _P),
    "get_app_decl": (_P, _P),
    "get_app_arg": (_P, _P, c_uint),
    "get_decl_name": (_P, _P),
    "get_symbol_string": (c_char_p, _P),
    "is_app": (c_bool, _P),
    "get_numeral_string": (c_char_p, _P),
    "mk_params": (_P,),
    "params_set_bool": (None, _P, _P, c_bool),
    "mk_simple_solver": (_P,),
    "solver_set_params": (None, _P, _P),
    "solver_from_string": (None, _P, c_char_p),
    "solver_push": (None, _P),
    "solver_pop": (None, _P, c_uint),
    "solver_check_assumptions": (c_int, _P, c_uint, _P),
    "solver_get_reason_unknown": (c_char_p, _P),
    "solver_get_model": (_P, _P),
    "solver_get_unsat_core": (_P, _P),
    "solver_get_statistics": (_P, _P),
    "ast_vector_size": (c_uint, _P),
    "ast_vector_get": (_P, _P, c_uint),
    "model_get_const_interp": (_P, _P, _P),
    "model_eval": (c_bool, _P, _P, c_bool, _P),
    "stats_size": (c_uint, _P),
    "stats_get_key": (c_char_p, _P, c_uint),
    "stats_is_uint": (c_bool, _P, c_uint),
    "stats_get_uint_value": (c_uint, _P, c_uint),
    "stats_get_double_value": (c_double, _P, c_uint),
}


class Z3Error(Exception):
    """z3 has refused a call."""


def _load() -> ctypes.CDLL:
    package = PathFinder.find_spec("z3")
    for folder in (package and package.submodule_search_locations) or ():
        for name in ("libz3.so", "libz3.dylib"):
            if os.path.exists(path := os.path.join(folder, "lib", name)):
                return ctypes.CDLL(path)
    from ctypes.util import find_library  # a distribution keeps it apart from the package

    if found := find_library("z3"):
        return ctypes.CDLL(found)
    raise ImportError("z3's library was not found: install the package z3-solver")


_library = _load()


@cache
def _function(name: str) -> Any:
    function = _library[f"Z3_{name}"]
    result, *arguments = (None, _P) if name.endswith("_ref") else _SIGNATURES[name]
    function.restype, function.argtypes = result, (_P, *arguments)
    return function


class Context:
    """It lasts as long as the process."""

    def __init__(self) -> None:
        _library.Z3_mk_context_rc.restype = _P
        self.address = _library.Z3_mk_context_rc(None)
        if not self.address:
            raise MemoryError
        self._error = _function("get_error_code")
        self.call("set_error_handler", None)
        self._constants: dict[tuple[str, str], Held] = {}

    def call(self, name: str, *arguments: Any) -> Any:
        result = _function(name)(self.address, *arguments)
        if code := self._error(self.address):
            raise Z3Error(_function("get_error_msg")(self.address, code).decode(errors="replace"))
        return result

    def run(self, script: str) -> str:
        """What the commands print."""
        return str(self.call("eval_smtlib2_string", script.encode()).decode())

    def limit(self, limits: Mapping[str, int]) -> None:
        """Set `rlimit` or `timeout` for all solvers; zero lifts it."""
        for name, limit in limits.items():
            self.call("update_param_value", name.encode(), b"%d" % limit)

    def term(self, name: str, *arguments: Any) -> Held:
        return Held(self, "", self.call(name, *arguments))

    def constant(self, name: str, sort: str) -> Held:
        """The one that SMT-LIB text has declared, of the sort `int`, `real` or `array`."""
        if (name, sort) not in self._constants:
            kind = self.term("mk_real_sort" if sort == "real" else "mk_int_sort")
            kind = self.term("mk_array_sort", kind, kind) if sort == "array" else kind
            symbol = self.call("mk_string_symbol", name.encode())
            self._constants[name, sort] = self.term("mk_const", symbol, kind)
        return self._constants[name, sort]


@cache
def main_context() -> Context:
    """That of all queries but the checker's."""
    return Context()


class Held:
    """A counted reference to an object of z3. `kind` is the prefix of its counting functions."""

    def __init__(self, context: Context, kind: str, address: int) -> None:
        self.context, self.address = context, address
        self._as_parameter_ = _P(address)
        self._release = _function(f"{kind}dec_ref")
        _function(f"{kind}inc_ref")(context.address, address)

    def __del__(self) -> None:
        self._release(self.context.address, self.address)


class Model(Held):
    def number(self, name: str, sort: str = "int") -> str:
        """An integer or a fraction. A constant that the model leaves free is zero."""
        call = self.context.call
        declaration = call("get_app_decl", self.context.constant(name, sort))
        value = call("model_get_const_interp", self, declaration)
        return self._numeral(value) if value else "0"

    def array(self, name: str) -> tuple[int, dict[int, int]]:
        """The constant and the stores over it. An array of any other shape reads as zeros."""
        call, result = self.context.call, _P()
        constant = self.context.constant(name, "array")
        if not call("model_eval", self, constant, True, ctypes.byref(result)):
            raise Z3Error(f"the model has no value for {name}")
        whole = Held(self.context, "", result.value or 0)
        array, cells = whole.address, dict[int, int]()
        while self._operator(array) == b"store":
            array, index, value = [call("get_app_arg", array, place) for place in range(3)]
            cells.setdefault(int(self._numeral(index)), int(self._numeral(value)))
        if self._operator(array) != b"const":
            return 0, cells
        return int(self._numeral(call("get_app_arg", array, 0))), cells

    def _numeral(self, term: int) -> str:
        return str(self.context.call("get_numeral_string", term).decode())

    def _operator(self, term: int) -> bytes:
        call = self.context.call
        if not call("is_app", term):
            return b""
        return bytes(call("get_symbol_string", call("get_decl_name", call("get_app_decl", term))))


class Solver(Held):
    """An incremental solver in the main context."""

    def __init__(self) -> None:
        super().__init__(main_context(), "solver_", main_context().call("mk_simple_solver"))

    def add(self, script: str) -> None:
        self.context.call("solver_from_string", self, script.encode())

    def push(self) -> None:
        self.context.call("solver_push", self)

    def pop(self) -> None:
        self.context.call("solver_pop", self, 1)

    def switch(self, option: str, on: bool) -> None:
        call = self.context.call
        settings = Held(self.context, "params_", call("mk_params"))
        call("params_set_bool", settings, call("mk_string_symbol", option.encode()), on)
        call("solver_set_params", self, settings)

    def nonneg(self, name: str) -> Held:
        """The assumption that an integer constant is not negative."""
        term = self.context.term
        zero = term("mk_int", 0, term("mk_int_sort"))
        return term("mk_ge", self.context.constant(name, "int"), zero)

    def check(self, limits: Mapping[str, int], assumptions: Sequence[Held] = ()) -> bool | None:
        """Satisfiable, unsatisfiable, or None if z3 gave up."""
        terms = (_P * len(assumptions))(*[assumption.address for assumption in assumptions])
        self.context.limit(limits)  # on the context, since the solver is slow to set
        try:
            answer = self.context.call("solver_check_assumptions", self, len(terms), terms)
        finally:
            self.context.limit(dict.fromkeys(limits, 0))
        return bool(answer > 0) if answer else None

    def reason_unknown(self) -> str:
        return str(self.context.call("solver_get_reason_unknown", self).decode())

    def model(self) -> Model:
        return Model(self.context, "model_", self.context.call("solver_get_model", self))

    def core(self) -> set[int]:
        """The addresses of assumptions that made the last check unsatisfiable."""
        call = self.context.call
        core = Held(self.context, "ast_vector_", call("solver_get_unsat_core", self))
        return {call("ast_vector_get", core, i) for i in range(call("ast_vector_size", core))}

    def statistic(self, key: bytes) -> int:
        call = self.context.call
        table = Held(self.context, "stats_", call("solver_get_statistics", self))
        for place in range(call("stats_size", table)):
            if call("stats_get_key", table, place) == key:
                kind = "uint" if call("stats_is_uint", table, place) else "double"
                return int(call(f"stats_get_{kind}_value", table, place))
        return 0
