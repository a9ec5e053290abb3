"""The back ends that tests run on."""

import os

import pytest

from function.domains.numeric.backend import load_backend
from function.errors import InputError


def require(backend):
    """Skip the test if APRON is missing, unless FUNCTION_PROVER_REQUIRE_APRON=1 forbids that."""
    try:
        return load_backend(backend)
    except InputError as error:
        if backend != "apron" or os.environ.get("FUNCTION_PROVER_REQUIRE_APRON") == "1":
            raise
        pytest.skip(str(error))
