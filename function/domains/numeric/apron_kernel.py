"""APRON's polyhedra (NewPolka), boxes and octagons, with exact rationals.

Calls go to APRON's level 0 with apronpy's structures; its wrapper objects cost several times the
operation. Rows are built in Python's memory, which APRON only reads. All that APRON allocates is
freed here, but for the managers, which last as long as the process. A forked child may use them.
"""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from ctypes import POINTER, byref, c_bool, c_int, c_size_t, c_uint, c_ulonglong, c_void_p, pointer
from fractions import Fraction
from functools import lru_cache
from math import isinf, lcm
from typing import Any

from function.domains.numeric.apron_loader import load
from function.domains.numeric.kernel import Kernel, NativeRow, Row, Shape

_libraries = load()

from apronpy.coeff import Coeff, CoeffDiscr  # noqa: E402
from apronpy.interval import Interval  # noqa: E402
from apronpy.lincons0 import ConsTyp, Lincons0, Lincons0Array  # noqa: E402
from apronpy.linexpr0 import Linexpr0, LinexprDiscr, LinTerm  # noqa: E402
from apronpy.mpq import MPQ  # noqa: E402
from apronpy.mpz import MPZ  # noqa: E402
from apronpy.scalar import Scalar, ScalarDiscr  # noqa: E402

_LIMB = 64
_RATIONAL, _DENSE = int(ScalarDiscr.AP_SCALAR_MPQ), int(LinexprDiscr.AP_LINEXPR_DENSE)

if ctypes.sizeof(c_void_p) * 8 != _LIMB:
    raise ImportError("apronpy describes GMP's numbers for 64-bit machines only")


def _function(name: str, result: Any, *arguments: Any, library: str = "apron") -> Any:
    """A handle of our own, so that apronpy's declarations of the function stay as they are."""
    try:
        function = _libraries[library][name]
    except AttributeError as error:
        raise ImportError(str(error)) from None
    function.restype, function.argtypes = result, arguments
    return function


_P = c_void_p
_top = _function("ap_abstract0_top", _P, _P, c_size_t, c_size_t)
_meet = _function("ap_abstract0_meet_lincons_array", _P, _P, c_bool, _P, _P)
_join = _function("ap_abstract0_join", _P, _P, c_bool, _P, _P)
_widen = _function("ap_abstract0_widening", _P, _P, _P, _P)
_forget = _function("ap_abstract0_forget_array", _P, _P, c_bool, _P, _P, c_size_t, c_bool)
_is_bottom = _function("ap_abstract0_is_bottom", c_bool, _P, _P)
_bound = _function("ap_abstract0_bound_linexpr", POINTER(Interval), _P, _P, _P)
_free_interval = _function("ap_interval_free", None, _P)
_to_rows = _function("ap_abstract0_to_lincons_array", Lincons0Array, _P, _P)
_free_rows = _function("ap_lincons0_array_clear", None, _P)


class _Owned:
    """An abstract value, freed with this object."""

    __slots__ = ("address", "manager")
    free = _function("ap_abstract0_free", None, _P, _P)  # outlives the module's globals

    def __init__(self, manager: int, address: int) -> None:
        self.manager = manager
        self.address = address

    def __del__(self) -> None:
        self.free(self.manager, self.address)

    def __reduce__(self) -> Any:
        raise TypeError("an APRON value cannot be copied or sent to another process")


class ApronKernel:
    """All dimensions are real: APRON's own rounding to integers would set it apart from PPL."""

    def __init__(self, manager: int) -> None:
        self.manager = manager

    def row(self, row: Row) -> NativeRow:
        terms, constant, equality = row
        array = (LinTerm * len(terms))(*[(axis, _coefficient(k)) for axis, k in terms])
        form = Linexpr0(_coefficient(constant), LinexprDiscr.AP_LINEXPR_SPARSE, len(terms))
        form.p.linterm = array
        kind = ConsTyp.AP_CONS_EQ if equality else ConsTyp.AP_CONS_SUPEQ
        return Lincons0(pointer(form), kind), byref(form)

    def top(self, axes: int) -> Shape:
        return _Owned(self.manager, _top(self.manager, 0, axes))

    def meet(self, shape: Shape, rows: Sequence[NativeRow]) -> Shape:
        array = Lincons0Array((Lincons0 * len(rows))(*[row[0] for row in rows]), len(rows))
        return _Owned(self.manager, _meet(self.manager, False, shape.address, byref(array)))

    def join(self, left: Shape, right: Shape) -> Shape:
        return _Owned(self.manager, _join(self.manager, False, left.address, right.address))

    def widen(self, smaller: Shape, larger: Shape) -> Shape:
        return _Owned(self.manager, _widen(self.manager, smaller.address, larger.address))

    def forget(self, shape: Shape, axes: Sequence[int]) -> Shape:
        array = (c_uint * len(axes))(*axes)
        address = _forget(self.manager, False, shape.address, array, len(axes), False)
        return _Owned(self.manager, address)

    def is_empty(self, shape: Shape) -> bool:
        return bool(_is_bottom(self.manager, shape.address))

    def minimum(self, shape: Shape, row: NativeRow) -> Fraction | int | None:
        interval = _bound(self.manager, shape.address, row[1])
        try:
            return _number(interval[0].inf[0])
        finally:
            _free_interval(interval)

    def rows(self, shape: Shape) -> list[Row]:
        array = _to_rows(self.manager, shape.address)
        try:
            return [_read_row(row) for row in array.p[: array.size]] if array.size else []
        finally:
            _free_rows(byref(array))


def kernels() -> dict[str, Kernel]:
    """Making a manager sets the processor to round upward, which the exact domains do not need."""
    rounding = _function("fegetround", c_int, library="m")()
    managers = {
        "polyhedra": _function("pk_manager_alloc", _P, c_bool, library="polkaMPQ")(False),
        "boxes": _function("box_manager_alloc", _P, library="boxMPQ")(),
        "octagons": _function("oct_manager_alloc", _P, library="octMPQ")(),
    }
    _function("fesetround", c_int, c_int, library="m")(rounding)
    return {name: ApronKernel(manager) for name, manager in managers.items()}


@lru_cache(maxsize=4096)
def _coefficient(value: int) -> Any:
    """ctypes keeps it alive for as long as a row refers to it."""
    scalar = Scalar(_RATIONAL)
    scalar.val.mpq_ptr = pointer(MPQ(_write_integer(value), _write_integer(1)))
    coefficient = Coeff(CoeffDiscr.AP_COEFF_SCALAR)
    coefficient.val.scalar = pointer(scalar)
    return coefficient


def _write_integer(value: int) -> Any:
    size = -(-value.bit_length() // _LIMB)
    limbs = [(abs(value) >> _LIMB * place) % (1 << _LIMB) for place in range(size)] or [0]
    return MPZ(len(limbs), -size if value < 0 else size, (c_ulonglong * len(limbs))(*limbs))


def _read_integer(number: Any) -> int:
    size = number._mp_size
    if -1 <= size <= 1:
        return int(size and size * number._mp_d[0])
    magnitude = sum(limb << _LIMB * place for place, limb in enumerate(number._mp_d[: abs(size)]))
    return int(magnitude if size > 0 else -magnitude)


def _number(scalar: Any) -> Fraction | int | None:
    """None for an infinity. Only infinities and zeros come as doubles."""
    if scalar.discr != _RATIONAL:
        return None if isinf(scalar.val.dbl) else Fraction(scalar.val.dbl)
    rational = scalar.val.mpq_ptr[0]
    numerator, denominator = _read_integer(rational._mp_num), _read_integer(rational._mp_den)
    if denominator == 1:
        return numerator
    return Fraction(numerator, denominator) if denominator else None


def _read_row(row: Any) -> Row:
    form = row.linexpr0[0]
    if form.discr == _DENSE:
        entries = list(enumerate(form.p.coeff[: form.size]))
    else:
        entries = [(term.dim.value, term.coeff) for term in form.p.linterm[: form.size]]
    terms = [(axis, k) for axis, entry in entries if (k := _number(entry.val.scalar[0]))]
    constant = _number(form.cst.val.scalar[0]) or 0
    scale = lcm(constant.denominator, *[k.denominator for _, k in terms])
    whole = tuple([(axis, int(k * scale)) for axis, k in terms])
    return whole, int(constant * scale), row.constyp == ConsTyp.AP_CONS_EQ
