// expect: TRUE -DSTEP=i -DOPTION=2
// expect: UNKNOWN -DSTEP=step -DOPTION=2
// says: a nested function
// expect: UNKNOWN -DSTEP=i -DOPTION=\"wrapv\"
// says: the attribute optimize
int step = 1;
__attribute__((optimize(OPTION))) int main(void) {
    int step = 0;
    int twice(int i) { return i + STEP; }
    int next(int n) { return twice(n); }
    for (int i = 1; i < 100; i = next(i));
}
