"""Certificates under a translation that has changed since they were written."""

import json
import subprocess
import sys
import time
from pathlib import Path

import pytest

import function
from function.cli.check import main
from function.driver import check as driver
from function.driver.migration.salvage import salvage
from function.driver.translation import read_program, translate
from function.ir import build as b
from function.ir.cutpoints import build_system
from function.ir.expr import TRUE, Expr, const, var, variables
from function.ir.program import Assign, Mark, Position, Symbol
from function.ir.rewrite import substitute
from function.options import Semantics
from function.proof.certificate import Piece, Ranking, Termination
from function.proof.fingerprint import fingerprint
from function.proof.labels import labels_of

STORED = Path(__file__).parent / "stored"
PROGRAM = """
int __VERIFIER_nondet_int(void);
int down(int n, int by) { while (n > 0) n -= by; return n; }
int main(void) {
  int a = __VERIFIER_nondet_int(), b = __VERIFIER_nondet_int(), step = STEP;
  if (b < 1 || a == 2 * b) return 0;
  down(a, b);
  down(b, step * b);
}
"""
CLAIMS = {"1": "every run ends", "0": "some run does not end"}


def everywhere(value, change):
    """`value` with `change` applied to all its parts, inner ones first."""
    if isinstance(value, dict):
        value = {everywhere(k, change): everywhere(v, change) for k, v in value.items()}
    elif isinstance(value, tuple):
        parts = [everywhere(part, change) for part in value]
        value = type(value)(*parts) if hasattr(value, "_fields") else tuple(parts)
    return change(value)


def renamed(program, name):
    """The new names are interned backwards, which turns sums and equations round."""
    names = {v: var(name(v.name), v.sort) for v in reversed(list(program.symbols))}

    def change(part):
        if not isinstance(part, Expr):
            return part
        return substitute(part, {v: names.get(v, v) for v in variables(part)})

    return everywhere(program, change)


def other_names(program):
    return renamed(program, lambda name: f"v{name[::-1]}v")


def shifted_counters(program):
    def shift(name):
        stem, _, count = name.partition("#")
        return f"{stem}#{int(count or 1) + 1}" if count.isdigit() or not count else name

    return renamed(program, shift)


def unused_temporaries(program):
    extra = {var(f"copy of {v.name}", v.sort): v for v in program.symbols}
    entry = program.procedures[program.entry]
    first = entry.blocks[entry.entry]
    first = first._replace(statements=(*(Assign(v, v) for v in extra), *first.statements))
    entry = entry._replace(blocks={**entry.blocks, entry.entry: first})
    symbols = {**{copy: program.symbols[v] for copy, v in extra.items()}, **program.symbols}
    return program._replace(procedures={**program.procedures, entry.name: entry}, symbols=symbols)


def other_declarations(program):
    def change(part):
        return part._replace(declared=Position(99)) if isinstance(part, Symbol) else part

    return everywhere(other_names(program), change)


def other_cut_points(program):
    def change(part):
        moved = isinstance(part, Mark)
        return part._replace(position=Position(part.position.line + 50)) if moved else part

    return everywhere(other_names(program), change)


@pytest.fixture
def check(monkeypatch, capsys):
    """Runs `check` with a front end whose programs go through `change`."""

    def run(source, certificate, change, *flags):
        def changed(text, path, semantics):
            return build_system(change(read_program(text, path, semantics)), semantics.count_steps)

        monkeypatch.setattr(driver, "translate", changed)
        code = main([str(source), str(certificate), *map(str, flags)])
        said = capsys.readouterr().out
        assert (code, said.splitlines()[-1]) in ((0, "VALID"), (1, "INVALID"))
        return code == 0, said

    return run


@pytest.fixture(scope="module", params=list(CLAIMS))
def proved(request, tmp_path_factory):
    source = tmp_path_factory.mktemp("proved") / "p.c"
    source.write_text(PROGRAM)
    certificate = source.with_suffix(".json")
    function.prove(source, defines=[f"STEP={request.param}"], certificate=certificate)
    return source, certificate, request.param


def edited(certificate, folder, edit):
    document = json.loads(certificate.read_text())
    edit(document)
    (folder / "edited.json").write_text(json.dumps(document))
    return folder / "edited.json"


@pytest.mark.parametrize("change", [other_names, shifted_counters, unused_temporaries])
def test_internal_names_do_not_matter(proved, check, change):
    source, certificate, step = proved
    valid, said = check(source, certificate, change)
    assert valid and CLAIMS[step] in said and "migrated" not in said


@pytest.mark.parametrize(
    ("change", "how"), [(other_declarations, "bound anew"), (other_cut_points, "proved again")]
)
def test_it_migrates_says_so_and_saves_the_result(proved, check, change, how, tmp_path):
    source, certificate, step = proved
    valid, said = check(source, certificate, change, "--update", tmp_path / "new.json")
    assert valid and CLAIMS[step] in said and how in said
    valid, said = check(source, tmp_path / "new.json", change)
    assert valid and CLAIMS[step] in said and "migrated" not in said


def test_a_false_claim_is_not_migrated(proved, check, tmp_path):
    source, certificate, step = proved
    twin = [f"STEP={1 - int(step)}"]
    certificate = edited(certificate, tmp_path, lambda d: d["semantics"].update(defines=twin))
    valid, said = check(source, certificate, other_names, "--update", tmp_path / "new.json")
    assert not valid and "the claim is false" in said
    assert not (tmp_path / "new.json").exists()


def test_there_is_no_search_if_the_fingerprint_matches(proved, check, tmp_path):
    source, certificate, _ = proved
    empty = edited(certificate, tmp_path, lambda d: d["proof"].update(arguments={}, regions={}))
    valid, said = check(source, empty, other_names)
    assert not valid and "claim" not in said
    assert check(source, empty, other_declarations)[0]


def test_no_engine_is_loaded_if_the_fingerprint_matches(proved):
    script = (
        "import sys, time; from function.driver import check, subject; "
        "target = subject.from_path(sys.argv[1], None); "
        "assert check.verify(target, sys.argv[2], time.monotonic() + 60).valid; "
        "assert not [m for m in sys.modules if '.engines' in m or '.migration' in m]"
    )
    subprocess.run([sys.executable, "-c", script, *proved[:2]], check=True)


@pytest.mark.parametrize("change", [shifted_counters, other_cut_points])
@pytest.mark.parametrize("name", ["ranking", "recurrent_set", "precondition", "summary"])
def test_format_1_migrates(check, change, name, tmp_path):
    source, certificate = STORED / "1" / f"{name}.c", STORED / "1" / f"{name}.json"
    valid, said = check(source, certificate, change, "--update", tmp_path / "new.json")
    assert valid and "migrated" in said
    old, new = (json.loads(path.read_text()) for path in (certificate, tmp_path / "new.json"))
    assert new["version"] == 2 and new["proof"]["kind"] == old["proof"]["kind"]
    if name == "precondition":
        assert "level <= 0" in said and "flow >= 1" in said and new["proof"]["bound"]


@pytest.mark.parametrize("precondition", [["and"], [">=0", "flow?1"], [">=0", "ghost?1"]])
def test_a_precondition_that_is_too_weak_is_not_mended(check, precondition, tmp_path):
    def weaken(document):
        document["proof"].update(precondition=precondition, bound=None)

    certificate = edited(STORED / "1" / "precondition.json", tmp_path, weaken)
    assert not check(STORED / "1" / "precondition.c", certificate, other_names)[0]


@pytest.mark.parametrize(("old", "new"), [("a == 2", "a == 3"), ("n > 0", "n > 1"), ("-=", "+=")])
def test_another_system_has_another_fingerprint(old, new):
    texts = (PROGRAM, PROGRAM.replace(old, new))
    systems = [translate(text, "p.c", Semantics(defines=("STEP=1",))) for text in texts]
    assert len({fingerprint(system, labels_of(system)) for system in systems}) == 2


def test_what_still_holds_of_an_old_proof_is_kept():
    source = """int main() { int x, y; if (y < 1) return 0;
        while (x > 0) x -= y;
        while (x < 0) x += y; }"""
    system = translate(source, "p.c", Semantics())
    first, second = (component.name for component in system.components)
    named = {system.symbols[v].text: v for v in system.points[first].variables}
    x, positive = named["x"], b.gt(named["y"], const(0))
    ranked = {at: Ranking({at: (Piece(TRUE, (x,)),)}) for at in (first, second)}
    old = Termination({first: b.and_(positive, b.nonneg(x), b.nonneg(var("gone")))}, ranked)
    kept = salvage(system, old, time.monotonic() + 60)
    assert kept == Termination({first: positive, second: positive}, {first: ranked[first]})
