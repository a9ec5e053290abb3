"""Choosing and loading the numerical library. Importing this module loads none."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from function.errors import InputError

if TYPE_CHECKING:
    from function.domains.numeric.kernel import Kernel
    from function.domains.numeric.region import Domain

BACKENDS = ("apron", "ppl")
DOMAINS = ("boxes", "octagons", "polyhedra")

_used: list[str] = []
_preferred: list[str] = []


def load_domain(name: str, backend: str | None = None) -> Domain:
    """The domain `name` on `backend`; None is the preferred one, or APRON if it loads, or PPL."""
    if name not in DOMAINS:
        raise InputError(f"unknown domain {name!r}: choose from {', '.join(DOMAINS)}")
    _used[:] = [load_backend(backend)]
    return _domain(name, _used[0])


def prefer(backend: str | None) -> None:
    """The back end of this process, for the analyses that have no settings."""
    _preferred[:] = [backend] if backend else []


def loaded_backend() -> str | None:
    """The back end of the domain that this process asked for last, if any."""
    return _used[0] if _used else None


def load_backend(backend: str | None = None) -> str:
    """Load a back end and give its name. One that is unknown or does not load is an InputError."""
    if backend is not None and backend not in BACKENDS:
        raise InputError(f"unknown back end {backend!r}: choose from {', '.join(BACKENDS)}")
    failures = []
    for candidate in _preferred or BACKENDS if backend is None else (backend,):
        kernels = _kernels(candidate)
        if not isinstance(kernels, str):
            return candidate
        failures.append(f"the back end {candidate} does not load: {kernels}")
    raise InputError("; ".join(failures))


@cache
def _kernels(backend: str) -> dict[str, Kernel] | str:
    """The library's own domains by name, or why it does not load."""
    try:
        if backend == "apron":
            from function.domains.numeric.apron_kernel import kernels
        else:
            from function.domains.numeric.ppl_kernel import kernels
        return kernels()
    except (ImportError, OSError) as error:
        return " ".join(str(error).split())


@cache
def _domain(name: str, backend: str) -> Domain:
    from function.domains.numeric.region import Domain

    kernels = _kernels(backend)
    assert not isinstance(kernels, str)
    if name == "polyhedra":
        return Domain(kernels[name])
    from function.domains.numeric.templates import TemplateDomain

    polyhedra = _domain("polyhedra", backend)
    return TemplateDomain(name, kernels.get(name, polyhedra.kernel), polyhedra)
