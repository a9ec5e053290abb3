"""A certifying termination prover for C.

The names below are the public interface. All other modules are internal.
"""

from function.driver.api import prove
from function.errors import InputError, InternalError
from function.result import Result
from function.version import VERSION as __version__

__all__ = ["InputError", "InternalError", "Result", "__version__", "prove"]
