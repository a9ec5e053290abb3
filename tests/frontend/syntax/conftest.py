import shutil

import pytest


@pytest.fixture(params=["gcc", "pcpp"])
def preprocessor(request, monkeypatch):
    if request.param == "pcpp":
        monkeypatch.setenv("PATH", "")
    elif shutil.which("gcc") is None:
        pytest.skip("needs gcc")
