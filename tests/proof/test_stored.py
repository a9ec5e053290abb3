"""Certificates that earlier releases wrote, in a folder for each format version, stay valid.

Never regenerate these files: users hold certificates like them.
"""

import time
from pathlib import Path

import pytest

from function.driver.check import verify
from function.driver.subject import from_path

STORED = Path(__file__).parent / "stored"


@pytest.mark.parametrize(
    "source", sorted(STORED.glob("*/*.c")), ids=lambda path: str(path.relative_to(STORED))
)
def test_it_is_still_valid(source):
    certificate = str(source.with_suffix(".json"))
    valid, text = verify(from_path(str(source), None), certificate, time.monotonic() + 60)
    assert valid, text
