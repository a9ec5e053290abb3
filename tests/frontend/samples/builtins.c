#include <stdlib.h>
#include <string.h>
#include <strings.h>

const unsigned short **__ctype_b_loc(void);
const int **__ctype_tolower_loc(void);
char *strndup(const char *, size_t), *stpcpy(char *, const char *);
int strcasecmp(const char *, const char *);

static void integers(int n, int m) {
    unsigned long long wide = (unsigned long long)n * m;
    signed char small;
    unsigned u;
    long l;
    note(__builtin_add_overflow(n, m, &small)), note(small);
    note(__builtin_mul_overflow(n, wide, &l)), note(l);
    note(__builtin_usub_overflow(n, m, &u)), note(u);
    note(__builtin_mul_overflow_p(n, m, (short)0));
    note(__builtin_bswap16(n)), note(__builtin_bswap32(n)), note(__builtin_bswap64(wide));
    note(__builtin_popcount(n)), note(__builtin_parityll(wide)), note(__builtin_ffs(n));
    note(__builtin_clrsb(n)), note(__builtin_clrsbl(wide));
    if (n)
        note(__builtin_clz(n)), note(__builtin_ctz(n)), note(__builtin_clzll(n));
    note(__atomic_fetch_add(&small, n, 5)), note(__atomic_nand_fetch(&u, m, 5));
    note(__sync_fetch_and_and(&u, n)), note(__sync_and_and_fetch(&l, m));
    note(__sync_val_compare_and_swap(&u, u & 7, 3)), note(__atomic_exchange_n(&u, n, 5));
    note(__atomic_compare_exchange_n(&m, &n, 4, 0, 5, 5)), note(n), note(__atomic_load_n(&m, 5));
}

void run(void) {
    int edges[] = {0, -1, 64, -2147483647 - 1, __VERIFIER_nondet_int(), __VERIFIER_nondet_int()};
    for (int i = 0; i < 36; i++)
        integers(edges[i / 6], edges[i % 6]);
    for (int c = -1; c < 130; c++) {
        note((*__ctype_b_loc())[c]), note((*__ctype_b_loc())[c] & (unsigned short)0x2008);
        note((*__ctype_tolower_loc())[c]);
    }
    int *cells = 0;
    for (int n = 1; n < 12; n++) {
        cells = realloc(cells, n * sizeof *cells);
        cells[n - 1] = n * n;
    }
    cells = realloc(cells, 3 * sizeof *cells);
    note(cells[0]), note(cells[2]);
    char text[8], *part = strndup("aBcd", 3);
    note(stpcpy(text, part) - text), note(!strcasecmp(text, "AbC")), note(strcasecmp(text, "B") < 0);
    note((char *)__builtin_mempcpy(text, "xy", 2) - text), note(text[1]);
    memset(text + (edges[4] & 3), edges[5], 3);
    note(text[3]), note(text[2]);
    __builtin___memcpy_chk(text, part, 2, sizeof text);
    note(text[1]);
}
