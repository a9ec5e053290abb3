"""The examples of the documentation give what it says."""

import os
import re
import shutil
import subprocess
import sys

import pytest

import function
from tests.command import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_console_sessions(page, tmp_path):
    """`...` stands for any text. The commands of a page share a copy of the examples."""
    folder = shutil.copytree(ROOT / "benchmarks" / "examples", tmp_path / "examples")
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    for block in blocks(page, "console"):
        for command, said in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            done = subprocess.run(
                command,
                shell=True,
                cwd=folder,
                env={**os.environ, "PATH": path},
                capture_output=True,
                text=True,
            )
            pattern = ".*".join(map(re.escape, said.split("...")))
            assert re.fullmatch(pattern, done.stdout, re.DOTALL), (command, done)


def judged_lines():
    for page in PAGES:
        for block in blocks(page, "c"):
            yield from re.findall(r"^(.*?)\s*// (TRUE|FALSE)\b", block, re.MULTILINE)


@pytest.mark.parametrize(("line", "verdict"), list(judged_lines()))
def test_a_line_of_c_with_its_verdict(line, verdict):
    assert function.prove(f"int main(void) {{ {line} }}").verdict == verdict.lower()


def test_the_python_example(tmp_path, monkeypatch, capsys):
    shutil.copy(ROOT / "benchmarks" / "examples" / "euclid.c", tmp_path / "program.c")
    monkeypatch.chdir(tmp_path)
    [example] = blocks(ROOT / "docs" / "usage.md", "python")
    exec(example, {})
    assert "every run ends" in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
