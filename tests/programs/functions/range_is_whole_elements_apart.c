// expect: TRUE --entry f
// says: Within one object, `p` and `end` lie a multiple of 4 bytes apart.
// never says: overlap
void f(int *p, int *end) {
    while (p < end) *p++ = end[-1];
}
