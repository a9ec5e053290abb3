"""Random C programs without undefined behaviour. Each folds all that it computes into `sum`."""

import random

TYPES = [
    *("_Bool", "char", "signed char", "unsigned char", "short", "unsigned short"),
    *("int", "unsigned", "long", "unsigned long", "long long", "unsigned long long"),
]
CONSTANTS = "0 1 2 3 7 -1 -5 100 255 256 65535 'a' 017 0x7fffffff 0x80000000 4294967295u 5L -9LL"
PRELUDE = """
#include <stdlib.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
unsigned long long sum;
enum colour {{ RED, GREEN = 5, BLUE }};
typedef struct item {{
    {0} plain; unsigned low : 3; int high : 7; {1} row[3]; struct item *next; long *link;
}} item;
union same {{ int i; unsigned u; short halves[2]; char low; }} both;
{2} table[4] = {{ 1, [2] = 9 }};
long wide[4], lone = 3;
item fixed = {{ .high = -3, .row = {{ 4, 5 }}, .link = &lone }};
static void note(unsigned long long v) {{ sum = sum * 31 + v; }}
static {3} tick(void) {{ static {3} calls = 2; return calls += 3; }}
static long twice(long v) {{ return v % 1000 * 2; }}
static long less(long v) {{ return v % 1000 - 1; }}
static long (*const actions[])(long) = {{ twice, less }};
static item bumped(item i) {{ i.low++; i.row[1] = i.high; return i; }}
static long deep(int n, long *up) {{
    long mine = n, pair[2] = {{ n, 1 }};
    if (n > 0) pair[n & 1] += deep(n - 1, &mine) % 100;
    *up = *up % 100 + mine;
    return pair[0] - pair[1];
}}
static item *chain(int n) {{
    item *i = n ? calloc(1, sizeof *i) : NULL;
    if (i) {{ i->plain = n; i->link = wide + n % 4; i->next = chain(n - 1); }}
    return i;
}}
"""
LOCALS = """
    int n = 1 + (__VERIFIER_nondet_int() & 3);
    short grid[2][3] = {{ 1, 2, 3 }, { 4 }};
    unsigned ragged[2][n];
    char text[8] = "abc", copy[8] = { 0 };
    long *heap = malloc(4 * sizeof(long)), *p = heap, *base = heap, **pp = &p;
    item local = fixed, *s = &local, *list = chain(n);
    memset(heap, 0, 4 * sizeof(long));
    memset(ragged, 1, sizeof ragged);
"""


class Generator:
    """Unless signed integers wrap, their operands are made small first."""

    def __init__(self, seed, wraps):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.wraps = wraps
        self.names = 0

    def program(self):
        declared = [f"{self.pick(TYPES)} v{i} = __VERIFIER_nondet_int();" for i in range(5)]
        body = [self.statement(3, False) for _ in range(10)]
        final = [f"note({self.place(0)});" for _ in range(25)]
        prelude = PRELUDE.format(*self.random.choices(TYPES, k=4))
        return "\n".join([prelude, "int run(void) {", LOCALS, *declared, *body, *final, "}"])

    def index(self, depth, size):
        if self.random.random() < 0.4:
            return str(self.random.randrange(size))
        return f"(unsigned){self.value(depth - 1)} % {size}"

    def place(self, depth):
        if depth < 0 or self.random.random() < 0.4:
            return f"v{self.random.randrange(5)}"
        owner = self.pick(["local.", "fixed.", "s->", "list->"])
        return self.pick(
            [
                lambda: f"table[{self.index(depth, 4)}]",
                lambda: f"{self.pick(['wide', 'heap', 'base'])}[{self.index(depth, 4)}]",
                lambda: f"grid[{self.index(depth, 2)}][{self.index(depth, 3)}]",
                lambda: f"ragged[{self.index(depth, 2)}][n - 1]",
                lambda: owner + self.pick(["plain", "low", "high", "link[0]"]),
                lambda: f"{owner}row[{self.index(depth, 3)}]",
                lambda: self.pick(["(*p)", "(**pp)", "lone", "both.i", "both.u", "text[1]"]),
                lambda: self.pick(["both.halves[1]", "both.low", "((short *)&both)[0]"]),
            ]
        )()

    def value(self, depth):
        if depth <= 0:
            return self.pick([self.place(depth), f"({self.pick(CONSTANTS.split())})"])
        a, b, c = (self.value(depth - self.pick([1, 2])) for _ in range(3))
        small = "{}" if self.wraps else "({} % 1000)"
        return "({})".format(
            self.pick(
                [
                    f"{small.format(a)} {self.pick('+-*')} {small.format(b)}",
                    f"{a} {self.pick('/%')} (({b} & 14) - 3 == -1 ? 2 : (int)({b} & 14) - 3)",
                    f"{a} {self.pick('&|^')} {b}",
                    f"{small.format(a)} {self.pick(['<<', '>>'])} ({b} & 15)",
                    f"{a} {self.pick(['<', '<=', '==', '!=', '>', '>=', '&&', '||'])} {b}",
                    f"{self.pick('-~!+')}{small.format(a)}",
                    f"({self.pick(TYPES)}){a}",
                    f"{a} ? {b} : {c}",
                    f"actions[{a} & 1]({b})",
                    self.pick(["sizeof(item)", f"sizeof +{a}", "BLUE", "p - base", "p > base"]),
                    self.pick(["s == &fixed", "p == heap", "!list->next", "strlen(text)"]),
                    self.place(depth),
                ]
            )
        )

    def statement(self, depth, in_loop):
        if depth > 0 and self.random.random() < 0.5:
            return self.compound(depth - 1, in_loop)
        place, value = self.place(1), self.value(2)
        operators = ["&=", "|=", "^=", *(["+=", "-=", "*="] if self.wraps else [])]
        return self.pick(
            [
                f"{place} = {value};",
                f"{place} = {value};",
                f"{place} {self.pick(operators)} {value};",
                "v0 %= 50, note(v1 /= 3);",
                f"v2 %= 50; note({self.pick(['v2++', '--v2', 'v2--'])});",
                f"note({value});",
                f"note({value} && tick());",
                f"base = {value} ? heap : wide; *pp = base + {self.index(1, 4)};",
                "if (p < base + 3) note(*p++);",
                f"s = {self.pick(['&fixed', '&local', 'list', 'list->next ?: s'])};",
                self.pick(["*s = bumped(fixed);", "local = *list;", "s->link = p;"]),
                f"note(deep({value} & 3, {self.pick(['p', '&lone'])}));",
                "for (item *i = list; i; i = i->next) note(i->plain + 1u);",
                'strcpy(copy, text); note(strcmp(copy, "abd") < 0);',
                self.pick(["memcpy(wide + 1, heap, 16);", "memset(table + 1, 0, sizeof *table);"]),
                f"note(({{ long t = {value}; t ^ 1; }}));",
                f"if ({value}) {self.pick(['break', 'continue'])};" if in_loop else ";",
            ]
        )

    def compound(self, depth, in_loop):
        self.names += 1
        name, value = f"k{self.names}", self.value(2)

        def block(looping=in_loop):
            return "{ " + " ".join(self.statement(depth, looping) for _ in range(2)) + " }"

        return self.pick(
            [
                lambda: f"if ({value}) {block()} else {block()}",
                lambda: f"for (int {name} = 0; {name} < n; {name}++) {block(True)}",
                lambda: f"{{ int {name} = 2; do {block(True)} while ({name}--); }}",
                lambda: f"{{ int {name} = 3; while (--{name}) {block(True)} }}",
                lambda: (
                    f"switch ({value} & 7) {{ case 0: {block()} case 2 ... 4: {block()} break; "
                    f"default: {block()} case GREEN: {block()} }}"
                ),
                lambda: f"if ({value}) goto {name}; {block()} {name}:;",
                lambda: f"{{ int {name} = 0; {name}: {block()} if (++{name} < 2) goto {name}; }}",
                lambda: f"{{ {self.pick(TYPES)} t = {value}; {{ unsigned v1 = t; {block()} }} }}",
            ]
        )()
