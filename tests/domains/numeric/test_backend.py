"""Choosing a back end, and the life of native objects."""

import copy
import gc
import os
import subprocess
import sys

import psutil
import pytest

from function.domains.linear import Constraint, Linear
from function.domains.numeric import apron_loader
from function.domains.numeric.backend import BACKENDS, load_backend, load_domain, loaded_backend
from function.errors import InputError
from function.ir.expr import var
from tests.command import ROOT
from tests.domains.numeric.backends import require

X = Linear(((var("backend.x"), 1),))


def python(code, **environment):
    prelude = "import sys; from function.domains.numeric.backend import *; "
    command = [sys.executable, "-c", prelude + code]
    environment = {**os.environ, **{name: str(value) for name, value in environment.items()}}
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT, env=environment)


def test_apron_is_the_default_and_loads_only_when_asked_for():
    require("apron")
    done = python(
        "print(loaded_backend(), 'apronpy' in sys.modules); load_domain('boxes');"
        "print(loaded_backend(), 'ppl' in sys.modules)"
    )
    assert (done.stdout, done.stderr) == ("None False\napron False\n", "")


@pytest.mark.parametrize("content", [None, b"not a library"])
def test_ppl_serves_without_apron(tmp_path, content):
    if content is not None:
        (tmp_path / "libapron.so").write_bytes(content)
    code = "load_domain('boxes'); print(loaded_backend()); load_backend('apron')"
    done = python(code, FUNCTION_PROVER_APRON=tmp_path)
    assert done.stdout == "ppl\n"
    assert "InputError: the back end apron does not load" in done.stderr.splitlines()[-1]


def test_an_apron_built_from_source_is_found_by_its_own_file_names(tmp_path):
    require("apron")
    loaded = [mapping.path for mapping in psutil.Process().memory_maps()]
    for name in ("mpfr", *apron_loader.LIBRARIES):
        (tmp_path / f"lib{name}.so").symlink_to(next(p for p in loaded if f"/lib{name}.so" in p))
    assert python("print(load_backend())", FUNCTION_PROVER_APRON=tmp_path).stdout == "apron\n"


@pytest.mark.parametrize("backend", BACKENDS)
def test_loading_leaves_signals_and_rounding_alone(backend):
    done = python(
        "import signal; signal.signal(signal.SIGINT, lambda *_: print('handled'));"
        f"load_domain('polyhedra', {require(backend)!r}); signal.raise_signal(signal.SIGINT);"
        "print(float('1') + float('1e-30') == 1)"
    )
    assert (done.stdout, done.stderr) == ("handled\nTrue\n", "")


def test_unknown_names_are_input_errors():
    with pytest.raises(InputError, match="apron, ppl"):
        load_backend("elina")
    with pytest.raises(InputError, match="boxes, octagons, polyhedra"):
        load_domain("zones")


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_forked_child_works_on_its_parents_regions(backend):
    region = load_domain("polyhedra", require(backend)).of([Constraint(X)])
    assert loaded_backend() == backend
    if (child := os.fork()) == 0:
        status = 0
        try:
            status = region.meet(Constraint(X.shifted(-7))).minimum(X)
        finally:
            os._exit(status)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 7
    assert region.bounds(X) == (0, None)


@pytest.mark.parametrize("backend", BACKENDS)
def test_native_memory_is_given_back(backend):
    kernel = load_domain("polyhedra", require(backend)).kernel
    wide = 1 << 40_000  # 5 kB, so that one number lost in each round would show

    def work(rounds):
        for number in range(rounds):
            row = kernel.row((((0, 1),), -wide - number % 2, False))
            shape = kernel.meet(kernel.top(2), [row])
            shape = kernel.forget(kernel.widen(shape, kernel.join(shape, shape)), [1])
            assert kernel.minimum(shape, kernel.row((((0, 1),), 0, False))) == wide + number % 2
            assert len(kernel.rows(shape)) == 1
        gc.collect()
        return psutil.Process().memory_info().rss

    before = work(20)
    assert work(400) - before < 1_000_000


def test_an_apron_value_has_one_owner():
    with pytest.raises(TypeError):
        copy.copy(load_domain("polyhedra", require("apron")).top().shape)


def test_apron_loads_without_the_name_that_python_3_14_has_moved():
    require("apron")
    moved = "import ctypes, _ctypes; vars(_ctypes).pop('POINTER', None); "
    assert python(moved + "load_backend('apron')").returncode == 0
