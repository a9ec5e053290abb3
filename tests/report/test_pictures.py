"""The HTML page and the DOT graphs."""

import shutil
import subprocess
from collections import defaultdict
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import function

NAME = '<img src=x> "a" &amp; \\N.c'
COMMENT = '// </div><script>alert("&lt;")</script>'
DISTANCE = f"""{COMMENT}
int main(void) {{
  int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
  while (x != 0) x += x > 0 ? -1 : 1;
  x = __VERIFIER_nondet_int();
  while (x < y) x++;
}}
"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements = defaultdict(list)
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.current = {**dict(attributes), "text": ""}
        self.elements[tag].append(self.current)

    def handle_data(self, data):
        if self.elements:
            self.current["text"] += data

    def texts(self, tag, css=""):
        return [e["text"] for e in self.elements[tag] if e.get("class", "").startswith(css)]


def page(tmp_path, text, **options):
    (tmp_path / NAME).write_text(text)
    function.prove(tmp_path / NAME, html=tmp_path / "p.html", dot=tmp_path / "p.dot", **options)
    return Page(tmp_path / "p.html")


def test_a_proof_shows_source_trees_and_plots(tmp_path):
    shown = page(tmp_path, DISTANCE, engine="synthesis")
    assert shown.texts("span", "verdict") == ["TRUE"]
    assert shown.texts("h1") == [str(tmp_path / NAME)]
    assert [e["text"] for e in shown.elements["div"] if "data-line" in e] == DISTANCE.splitlines()
    assert not {"script", "img", "link"} & set(shown.elements)
    assert [e["id"] for e in shown.elements["div"] if e.get("class") == "true"] == ["L4", "L6"]
    assert shown.texts("code", "test") and len(shown.texts("code", "leaf")) >= 2
    assert shown.elements["circle"] and shown.elements["rect"]
    assert {"x = -2, y = 3: 4", "x = -2, y = 3: 5"} & set(shown.texts("title"))


def test_a_diverging_run_shows_its_lines_and_values(tmp_path):
    text = "int main(void) {\nint n = 5;\nwhile (n > 0)\nn += 3;\nreturn 0; }"
    shown = page(tmp_path, text, engine="recurrent")
    styles = {e["id"]: e["class"] for e in shown.elements["div"] if "id" in e and "class" in e}
    assert styles == {"L2": "stem", "L3": "false", "L4": "false"}
    assert shown.texts("td")[:6] == ["1", "5", "2", "8", "3", "11"]


def test_a_program_that_is_not_supported_has_a_page_and_no_graph(tmp_path):
    shown = page(tmp_path, 'int main(void) { asm("hlt"); }')
    assert "inline assembly" in shown.texts("p")[0]
    assert not (tmp_path / "p.dot").exists()


def test_a_long_file_is_shown_around_its_loops(tmp_path):
    shown = page(tmp_path, "\n" * 6000 + DISTANCE, engine="synthesis")
    assert shown.texts("div", "gap") == ["lines 17 to 5988 are left out"]


def test_the_graph_has_the_control_flow_and_the_trees(tmp_path):
    page(tmp_path, DISTANCE, engine="synthesis")
    graph = (tmp_path / "p.dot").read_text()
    assert '"// line 4\\lx != 0 ?\\l"' in graph
    assert 'label="rank at the loop at line 6 in main"' in graph
    assert 'label="y - x' in graph


@pytest.mark.skipif(shutil.which("dot") is None, reason="needs Graphviz")
def test_graphviz_draws_the_file_name_as_text(tmp_path):
    page(tmp_path, DISTANCE, engine="synthesis")
    drawing = ElementTree.fromstring(subprocess.check_output(["dot", "-Tsvg", tmp_path / "p.dot"]))
    assert f"{tmp_path / NAME}: TRUE" in [text.text for text in drawing.findall(".//{*}text")]
