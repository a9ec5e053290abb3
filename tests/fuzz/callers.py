"""The inputs on which a generated function hangs under gcc. `callers.c` does the search."""

import itertools
import os
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

from tests.fuzz.pointer_generator import PARAMETERS

HERE = Path(__file__).parent
BUDGET = 3_000_000  # loop rounds
ROOTS, GLOBAL = (0, 2), 1  # the objects that hold the arguments and `gp`, and `g`
GLUE = """
struct arguments {{
    struct box *s, *t; struct node *l, *m; struct span v; T **pp, *a, *b, *z, *p, *end, n;
}};
extern struct arguments *arguments;
extern T g, *gp;
const int has_global = {has_global}, has_range = {has_range};
const int into_node = {into_node}, into_box = {into_box};
int callback(T *);
static int holds({declarations}) {{ return {precondition}; }}
int precondition(void) {{ return holds({arguments}); }}
void call(void) {{ f({arguments}); }}
"""
PASSED = {  # gcc reports the copy of a struct, but not its passing
    "cb": "callback",
    "v": "({ struct span copy = arguments->v; copy; })",
}
LOOP_HEADS = "void loop_head(void);\n#define while(test) while (loop_head(), (test))\n"


class Hang(NamedTuple):
    """A shape of the caller's memory. Objects are numbers."""

    pointers: list  # the object that holds each, its member, and its target and offset
    written: dict  # for each object: 1 by the function, 2 by the callback, 3 by both
    text: str

    def paths(self):
        """The names of each object, such as `s.data`. All nodes of a list have the first one's."""
        names = {root: {""} for root in ROOTS}
        for _, (owner, member, target, _) in itertools.product(self.pointers, self.pointers):
            step = "" if member == "next" else f".{member}"
            found = {(name + step).lstrip(".") for name in names.get(owner, ())}
            names[target] = names.get(target, set()) | found
        return names

    def offsets(self, number):
        return {offset for _, _, target, offset in self.pointers if target == number}

    def has_ring(self, starts):
        links = {owner: target for owner, member, target, _ in self.pointers if member == "next"}
        nodes = {node for node, names in self.paths().items() if names & starts}
        for _ in range(len(links) + 1):
            nodes = {links[node] for node in nodes if node in links}
        return bool(nodes)


class Search(NamedTuple):
    hangs: list
    is_complete: bool  # every small input was tried, and some run was defined


def path_of(text):
    """`Hang.paths`' name for the pointer that a C expression reads."""
    stars = re.match(r"[(*]*", text)[0].count("*") + text.count("[")
    names = [
        name for name in re.findall(r"[a-z]\w*", re.sub(r"\[.*?]", "", text)) if name != "next"
    ]
    return ".".join(names + ["*"] * stars)


class Caller:
    """A function compiled into `folder`. Raises `CalledProcessError` if `precondition` is no C."""

    def __init__(self, function, precondition, folder):
        folder = Path(folder) / str(os.getpid())
        folder.mkdir(exist_ok=True)
        runtime = folder / f"{function.number.replace(' ', '-')}.o"
        if not runtime.exists():
            number = f"-DNUMBER={function.number}"
            _gcc("-O2", "-fno-strict-aliasing", number, "-c", HERE / "callers.c", "-o", runtime)
        glue = GLUE.format(
            has_global=int(function.has_global),
            has_range=int(bool(re.search(r"p [<!=]+ end|end - p", function.text))),
            into_node=int(bool(re.search(r"&\(?[\w.>-]+->[vw]\b", function.text))),
            into_box=int(bool(re.search(r"&\(?[st]->(n|in\.k)\b", function.text))),
            declarations=", ".join(PARAMETERS[name] for name in function.parameters),
            precondition=precondition or "1",
            arguments=", ".join(PASSED.get(n, f"arguments->{n}") for n in function.parameters),
        )
        self.program = folder / "caller"
        hooks = ("-fsanitize=thread", "--param=tsan-instrument-func-entry-exit=0")
        text, compiled = LOOP_HEADS + function.text + glue, folder / "function.o"
        _gcc(*hooks, "-fwrapv", "-fcommon", "-c", "-xc", "-", "-o", compiled, text=text)
        _gcc(runtime, compiled, "-o", self.program)

    def search(self, sampling=False, first_only=False, conditional=False):
        flags = [str(int(value)) for value in (sampling, first_only, conditional, BUDGET)]
        *lines, last = subprocess.check_output([self.program, *flags], text=True).splitlines()
        extent, ended = last.split()
        return Search(list(map(_hang, lines)), extent == "complete" and bool(lines or int(ended)))


def _gcc(*arguments, text=None):
    command = ["gcc", "-w", "-pipe", *arguments]
    subprocess.run(command, input=text, text=True, capture_output=True, check=True)


def _hang(line):
    _, pointers, written, _ = ([item.split(":") for item in p.split()] for p in line.split("|"))
    pointers = [(int(owner), member, int(to), int(at)) for owner, member, to, at in pointers]
    return Hang(pointers, {int(number): int(by) for number, by in written}, line)
