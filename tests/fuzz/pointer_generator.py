"""Random small functions over their caller's memory, for `--entry f`.

A pointer is moved only after it was read through, and `p` and `end` stay in their object. So
undefined behaviour soon shows as an access outside an object.
"""

import random
import re
from pathlib import Path
from typing import NamedTuple

TYPES = (Path(__file__).parent / "callers.h").read_text().split("\n", 1)[1]
PARAMETERS = {  # gcc reads arguments from the right, and a pointer can alias what was read before
    "cb": "int (*cb)(T *)",
    "n": "T n",
    "end": "T *end",
    "p": "T *p",
    "z": "T *z",
    "b": "T *b",
    "a": "T *a",
    "pp": "T **pp",
    "v": "struct span v",
    "m": "struct node *m",
    "l": "struct node *l",
    "t": "struct box *t",
    "s": "struct box *s",
}
DEFINITIONS = {
    "g": "T g;",
    "gp": "T *gp;",
    "down": "static void down(T *x) { if (*x > 0) --*x; }",
    "swap": "static void swap(T *x, T *y) { T old = *x; *x = *y; *y = old; }",
    "rest": "static struct node *rest(struct node *x) { return x->next; }",
    "take": "static int take(struct box *x) { if (x->n <= 0) return 0; x->n--; return 1; }",
}
LOCALS = {"c": "T c = 0;", "i": "int i = 0;", "r": "T *r = &c;", "u": "struct node *u = 0;"}


class Feature(NamedTuple):
    """Some parameters and what can be done with them, each list as `one; another`.

    In a template, X and Y stand for cells, P and Q for pointers to cells, and K for a constant.
    """

    cells: str = ""
    pointers: str = ""
    tests: str = ""
    effects: str = ""
    loops: str = ""  # each is `test => step`


COMMON = Feature(
    "c",
    "",
    "X < Y; X == Y; X != K; X > K; X; !X; P == Q; P != Q; P; !P",
    "X = K; X = Y; X = Y; X++; X--; down(P); swap(P, Q); r = P; *r = K; (*r)++",
    "X > 0 => X--; X > 0 => X--; X < Y => X++; X < Y => Y--; X != Y => X++; X < 3 => X++; "
    "X > 0 => down(&X); X => X = Y; X != K => X = K; X == Y => X++; X > K => Y = 0",
)
FEATURES = (
    Feature("*a; *b", "a; b", "a == b", "a = b"),
    Feature("*a; a[1]; *b; b[-1]", "a; b; a + 1", "a + 1 == b; a != b"),
    Feature("*a; n", "a", "", "a[i] = K", "i < n => c = a[i], i++; a[i] != K => i++"),
    Feature("s->n; s->in.k; *s->data", "s->data; &s->n", "", "s->data = P", "take(s) => c = 0"),
    Feature(
        "s->n; s->in.k",
        "s->data; &s->in.k",
        "s->data[s->n]",
        "s->data[s->n] = K; *s->data++ = K",
        "s->n < s->in.k => s->data[s->n++] = K; *s->data => s->data++; i < s->n => i++",
    ),
    Feature(
        "s->n; t->n; t->in.k; *s->data; *t->data",
        "s->data; t->data",
        "s == t; s != t",
        "*s = *t; s->in = t->in; t = s; s->data = t->data; take(t)",
        "take(s) => t->n = K",
    ),
    Feature(
        "s->n; s->in.head->v",
        "&s->in.head->v",
        "s->in.head",
        "s->in.head = s->in.head->next; s->in.head->next = 0",
        "s->in.head => s->in.head = s->in.head->next",
    ),
    Feature("v.len; *v.at", "v.at", "", "v.at = P", "v.len > 0 => *v.at++ = K, v.len--"),
    Feature(
        "l->v; l->w",
        "&l->v",
        "l->next; l->next == l; u == l",
        "l = l->next; u = l",
        "l => l = l->next; l => l = rest(l); l->v => l = l->next; l && i < 3 => l = l->next, i++",
    ),
    Feature(
        "l->v; l->next->v; *l->ref",
        "l->ref",
        "l->next",
        "l->ref = P; l->next = l->next->next; l->next = l; l->next = 0",
        "l => l = l->next; l->next => l->next = l->next->next; l->v => l->v = 0, l = l->next",
    ),
    Feature(
        "l->v; m->v; m->w",
        "&m->v",
        "l == m; l->next == m; m",
        "m = m->next; l->next = m; m = l; *l = *m",
        "l != m => l = l->next; l && m => l = l->next, m = m->next; "
        "l => u = l->next, l->next = m, m = l, l = u",
    ),
    Feature(
        "*z; z[1]",
        "z",
        "*z == K",
        "c = *z++; c = *z--",
        "*z => z++; *z => z++; *z != K => z--; z[i] => i++; *z => *z++ = Y; *z => z += *z",
    ),
    Feature(
        "*p; end[-1]",
        "",
        "p == end; end - p > K; p < end",
        "c = *p++; c = *--end",
        "p < end => c = *p++; p != end => *p++ = Y; p < end => p += *p; p < end => c = *--end; "
        "end - p > 1 => c = *p, p += 2",
    ),
    Feature("**pp", "*pp", "", "*pp = P", "**pp => ++*pp"),
    Feature("*a", "a", "cb(P); !cb(&c)", "cb(P); cb(&X); X = cb(0)", "cb(P) && X > 0 => X--"),
    Feature("g; *a", "a; &g", "a == &g", "g = K"),
    Feature("g; *gp", "gp", "", "gp = P"),
)


class Function(NamedTuple):
    text: str
    number: str  # the type `T`
    parameters: list
    has_global: bool


class Generator:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.features = self.chance.sample(FEATURES, self.chance.choice((1, 2, 2)))

    def pick(self, part):
        own = [item for f in self.features for item in getattr(f, part).split("; ") if item]
        common = [item for item in getattr(COMMON, part).split("; ") if item] or ["&c"]
        share = {"cells": 0.93, "pointers": 1, "loops": 0.6}.get(part, 0.35)
        return self.chance.choice(own if own and self.chance.random() < share else common)

    def filled(self, part):
        """A template of `part`, with its holes filled."""
        template = self.pick(part)
        holes = {"K": str(self.chance.randrange(3))}
        for first, second, kind in (("X", "Y", "cells"), ("P", "Q", "pointers")):
            one, *others = (self.pick(kind) for _ in range(4))
            other = next((other for other in others if other != one), one)
            holes[first], holes[second] = (f"({x})" if x[0] in "*&" else x for x in (one, other))
        return re.sub("[XYPQK]", lambda hole: holes[hole[0]], template)

    def statement(self, in_loop):
        action = self.filled("effects")
        if self.chance.random() < 0.6:
            return f"{action};"
        if self.chance.random() < 0.35:
            action = self.chance.choice(("break", "continue", "return") if in_loop else ("return",))
        return f"if ({self.filled('tests')}) {action};"

    def loop(self, may_nest):
        test, step = self.filled("loops").split(" => ")
        guard = f"if ({self.filled('tests')}) " * (self.chance.random() < 0.15)
        body = [[f"{guard}{step};"]]
        body += [[self.statement(True)] for _ in range(self.chance.choice((0, 1, 1, 1, 2)))]
        if may_nest and self.chance.random() < 0.06:
            body.append(self.loop(False))
        self.chance.shuffle(body)
        lines = [f"    {line}" for part in body for line in part]
        if self.chance.random() < 0.15:
            return ["do {", *lines, f"}} while ({test});"]
        return [f"while ({test}) {{", *lines, "}"]

    def function(self):
        lines = [self.statement(False) for _ in range(self.chance.choice((0, 0, 1, 1, 2)))]
        lines += self.loop(True)
        if self.chance.random() < 0.06:
            lines += self.loop(False)
        used = set(re.findall(r"(?<![>.\w])[a-z]+", "\n".join(lines)))
        used |= {"c"} if "r" in used else set()
        used |= {"p"} if "end" in used else set()
        parameters = [name for name in PARAMETERS if name in used] or ["n"]
        number = self.chance.choice(("unsigned char", "char", "int", "int"))
        text = [
            TYPES.replace("NUMBER", number),
            *[definition for name, definition in DEFINITIONS.items() if name in used],
            f"void f({', '.join(PARAMETERS[name] for name in parameters)}) {{",
            *[f"    {local}" for name, local in LOCALS.items() if name in used],
            *[f"    {line}" for line in lines],
            "}\n",
        ]
        return Function("\n".join(text), number, parameters, "g" in used)


def generate(seed):
    return Generator(seed).function()
