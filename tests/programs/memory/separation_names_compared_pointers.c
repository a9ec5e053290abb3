// expect: TRUE --entry drain
// says: stores through `a` or `b` leave `*c` alone
// `a` and `b` are compared, so they share a site. The store that must not reach `*c` is through `b`.
void drain(int *a, int *b, int *c) {
    if (a == b) return;
    while (*c > 0) {
        --*c;
        *b = 1;
    }
}
