"""The lean named tuples behave as the standard ones do."""

from __future__ import annotations

import pickle

import pytest

from function.tuples import NamedTuple


class Span(NamedTuple):
    """From one line to another."""

    first: int
    last: int = 9

    @property
    def length(self):
        return self.last - self.first


def test_fields_defaults_and_members():
    span = Span(4)
    assert (span, span.length, span._replace(last=5).length) == ((4, 9), 5, 1)
    assert (Span._field_defaults, Span.__doc__) == ({"last": 9}, "From one line to another.")
    with pytest.raises(TypeError):
        Span()


def test_it_is_pickled_by_its_own_name():
    assert type(pickle.loads(pickle.dumps(Span(1, 2)))) is Span
