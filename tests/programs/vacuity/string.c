// expect: UNKNOWN -DLAST=120 --timeout 30
// says: the loop at line 15 in length
// says: it would read past
// expect: TRUE -DLAST=0
// says: rests on defined behaviour: otherwise it would read past
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
static char *filled(int n) {
    char *text = malloc(n);
    for (int i = 0; i < n; i++) text[i] = 'x';
    text[n - 1] = LAST;
    return text;
}
static int length(const char *s) { const char *p = s;
    while (*p) p++;
    return p - s;
}
int main(void) {
    int n = __VERIFIER_nondet_int();
    return n < 2 ? 0 : length(filled(n));
}
