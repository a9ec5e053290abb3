#include <setjmp.h>

static jmp_buf outer, inner;
static void said(int *value) { note(*value); }
static int fail(int how) {
    int guard __attribute__((cleanup(said))) = 100 + how;
    if (how % 3)
        longjmp(how % 3 == 1 ? inner : outer, how - 1);
    return how;
}
static int deep(int n, int how) { return n ? 1 + deep(n - 1, how) : fail(how); }
static int (*entry)(int, int) = deep;

static int guarded(int how) {
    switch (_setjmp(inner)) {
    case 0: return entry(how, how);
    case 1: return -1;
    default: note(how), longjmp(outer, 50);
    }
}

static void interpret(const char *text) {
    static void *const table[] = { &&stop, &&twice, &&more };
    int value = 1;
    goto *table[*text++];
twice:
    value *= 2;
    goto *table[*text++];
more:
    value += ({ __label__ stop; int k = 0; stop: if (++k < value) goto stop; k + 1; });
    goto *table[*text++];
stop:
    note(value);
}

void run(void) {
    for (volatile int how = 0; how < 9; how++) {
        int code = setjmp(outer);
        note(code ? code : guarded(how));
    }
    interpret("\1\2\2\1");
    long wide = 0x123456789; int narrow, kept = 4, *p;
    __asm__ volatile ("" : "=r"(narrow), "+r"(kept), [to] "=r"(p) : "0"(wide), "[to]"(&kept));
    note(narrow), note(*p);
}
