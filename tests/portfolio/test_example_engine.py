"""The engine in docs/architecture.md runs as it is printed."""

import re
import textwrap

import pytest

import function
from function.portfolio import schedules, worker
from function.portfolio.stage import Stage
from tests.command import ROOT


@pytest.mark.parametrize(("step", "verdict"), [("x--", "true"), ("x++", "unknown")])
def test_the_documented_engine_ranks_by_one_variable(monkeypatch, step, verdict):
    section = (ROOT / "docs/architecture.md").read_text().partition("## Adding an engine")[2]
    module = {}
    exec(textwrap.dedent(re.search(r"```python\n(.*?)```", section, re.DOTALL)[1]), module)
    monkeypatch.setitem(schedules.ENGINES, "example", (Stage("example"),))
    monkeypatch.setattr(worker, "load_engine", lambda _: module["run"])
    source = f"int main() {{ int x = __VERIFIER_nondet_int(); while (x > 0) {step}; }}"
    result = function.prove(source, engine="example")
    assert result.verdict == verdict
    assert [(a.name, a.ending, a.rejected) for a in result.attempts] == [
        ("example", "finished", ())
    ]
