"""Certificates that earlier releases wrote, in a folder for each format version, stay valid.

Never regenerate these files: users hold certificates like them.
"""

from pathlib import Path

import pytest

from tests.command import run

STORED = Path(__file__).parent / "stored"


@pytest.mark.parametrize(
    "source", sorted(STORED.glob("*/*.c")), ids=lambda path: str(path.relative_to(STORED))
)
def test_it_is_still_valid(source):
    certificate = str(source.with_suffix(".json"))
    done = run("check", source, certificate)
    assert done.returncode == 0, done.stdout
