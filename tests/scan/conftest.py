from pathlib import Path

import pytest


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Makes files in an empty working directory."""
    monkeypatch.chdir(tmp_path)

    def write(name, content=""):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write
