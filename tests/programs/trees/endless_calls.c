// expect: UNKNOWN --engine trees --conflicts 1
// expect: UNKNOWN --engine trees --conflicts 1 --entry down
int down(int n) {
    return n == 0 ? 0 : 1 + down(n - 1);
}

int main(void) {
    return down(__VERIFIER_nondet_int());
}
