"""`typing.NamedTuple`, without its check of the annotations.

That check compiles the annotation of each field, which is a tenth of the time that the command
spends on imports. Type checkers see the original. The classes differ only in having no annotations.
"""

from __future__ import annotations

from collections import namedtuple
from typing import TYPE_CHECKING

__all__ = ["NamedTuple"]

if TYPE_CHECKING:
    from typing import NamedTuple
else:

    class _Declaration(type):
        def __new__(cls, name, bases, body):
            if not bases:
                return super().__new__(cls, name, bases, body)
            fields = body.pop("__annotations__", {})
            defaults = [body.pop(field) for field in fields if field in body]
            made = namedtuple(name, fields, defaults=defaults)
            for key, member in body.items():
                setattr(made, key, member)
            return made

    class NamedTuple(metaclass=_Declaration):
        """Its module must postpone annotations, as all of this package do."""
