"""What a scan leaves behind: certificates that `check` accepts, and drivers that hang."""

import json
import re
import shutil
import signal
import subprocess
import time

import pytest

from function.driver.check import verify
from function.driver.subject import from_path
from function.errors import InputError
from tests.command import run
from tests.report.test_drivers import timer  # noqa: F401

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")

TREE = {
    "include/reader.h": """\
struct reader { unsigned at, size; struct reader *next; };
void advance(struct reader *r), stall(struct reader *r);
""",
    "lib/steps.c": """\
#include <reader.h>
void advance(struct reader *r) { r->at += STEP; }
void stall(struct reader *r) { r->at += r->size % 2; }
""",
    "src/loops.c": """\
#include <reader.h>
void linked(struct reader *r) { while (r->at < r->size) advance(r); }
void stalled(struct reader *r) { while (r->at < r->size) stall(r); }
void walk(struct reader *r) { while (r) r = r->next; }
void text(const char *s) { while (*s) s++; }
static void stride(unsigned char by) { for (int i = 0; i < 9; i += by) {} }
void caller(void) { stride(2); }
int odd(unsigned n);
int even(unsigned n) { return n == 0 || odd(n - 1); }
int odd(unsigned n) { return n != 0 && even(n - 1); }
void drain(int (*more)(void)) { while (more()) {} }
""",
}


@pytest.fixture(scope="module")
def scanned(tmp_path_factory):
    """The tree, and by function the entries that have evidence of their own."""
    top = tmp_path_factory.mktemp("scanned")
    for name, text in TREE.items():
        (top / name).parent.mkdir()
        (top / name).write_text(text)
    flags = "-I", top / "include", "-DSTEP=1", "--no-cache", "--timeout", 100, "--jobs", 1
    done = run("scan", top / "src", top / "lib", *flags, "--out", top / "out", "--json")
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    entries = found["functions"] + found["loops"]
    return top, {entry["function"]: entry for entry in entries if entry["certificates"]}


@pytest.fixture
def check(scanned, tmp_path, monkeypatch):
    """In a copy of the tree, from a folder that the scan never saw."""
    top, entries = scanned
    shutil.copytree(top, tmp_path / "moved")
    monkeypatch.chdir(tmp_path / "moved/lib")

    def check(function, spoil=None):
        [named] = entries[function]["certificates"]
        document = json.loads((top / "out" / named["certificate"]).read_text())
        if spoil:
            spoil(document)
        (tmp_path / "certificate.json").write_text(json.dumps(document))
        source = from_path("../src/loops.c", None)
        return verify(source, str(tmp_path / "certificate.json"), time.monotonic() + 100)

    return check


CLAIMS = {
    "linked": "the loop at ../src/loops.c:2 is always left",
    "stalled": "some call of stalled does not return",
    "walk": "if the list from `r` by `next` is acyclic, then the loop at ../src/loops.c:4",
    "text": "its reads stay inside memory",
    "stride": "when caller runs it",
    "even": "every chain of recursive calls from even is finite",
    "drain": "if the input is finite: from some call on, `more` returns 0 and writes nothing",
    "odd": "every chain of recursive calls from odd is finite",
}


def test_each_certificate_is_accepted_as_it_stands(scanned, check):
    assert scanned[1].keys() == CLAIMS.keys()
    for function, claim in CLAIMS.items():
        valid, text, migration, _ = check(function)
        assert valid and migration is None and claim in text, text


@pytest.mark.parametrize(
    ("function", "changes", "cause"),
    [
        ("linked", {"model": "exact"}, "can only be refuted"),
        ("linked", {"model": "modular", "bodies": []}, "can only be refuted"),
        ("linked", {"model": "other"}, "do not fit together"),
        ("linked", {"loop": 1}, "has no loop 1"),
        ("linked", {"function": [0, "absent"]}, "define no function"),
        ("linked", {"files": []}, "define no function"),
        ("linked", {"wraps": "yes"}, "cannot be read"),
        ("linked", {"cursor": 1}, "cannot be read"),
        ("stalled", {"model": "flat"}, "need not be a real one"),
        ("stride", {"bodies": []}, "do not fit together"),
        ("even", {"bodies": []}, "leaves out a part of the recursion"),
    ],
)
def test_a_spoiled_question_is_refused(check, function, changes, cause):
    valid, text, *_ = check(function, lambda document: document["question"].update(changes))
    assert not valid and cause in text


def test_a_certificate_of_another_translation_migrates(check):
    valid, _, migration, _ = check("linked", lambda document: document.update(fingerprint="0"))
    assert valid and migration


def test_a_spoiled_proof_is_refused(check):
    assert not check("linked", lambda document: document["proof"]["arguments"].clear()).valid


def test_a_proof_does_not_outlast_a_change_of_a_linked_file(check, tmp_path):
    steps = tmp_path / "moved/lib/steps.c"
    steps.write_text(steps.read_text().replace("STEP", "0"))
    valid, text, *_ = check("linked")
    assert not valid and "time" not in text
    steps.unlink()
    with pytest.raises(InputError, match="is missing"):
        check("linked")


def test_a_driver_that_links_two_files_hangs(scanned, tmp_path, timer):  # noqa: F811
    top, entries = scanned
    driver = top / "out" / entries["stalled"]["driver"]
    command = re.search(r"gcc .*(?= && \./a\.out)", driver.read_text())[0]
    subprocess.run(["bash", "-c", f'{command} "$0"', timer], check=True, cwd=tmp_path)
    done = subprocess.run([tmp_path / "a.out"], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr) == (-signal.SIGVTALRM, "")
