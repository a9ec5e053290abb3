// expect: TRUE --engine heap -DLEAST=1
// expect: FALSE -DLEAST=0
int main() {
    int n = __VERIFIER_nondet_int(), left = __VERIFIER_nondet_int();
    if (n < 1)
        return 0;
    int step[n];
    for (int i = 0; i < n; i++)
        step[i] = i + LEAST;
    while (left > 0)
        left -= step[__VERIFIER_nondet_uint() % n];
}
