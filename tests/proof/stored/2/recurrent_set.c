int main(void) {
    int steps[2] = {2, __VERIFIER_nondet_int()};
    for (long x = __VERIFIER_nondet_long(); x != 7;)
        x += steps[__VERIFIER_nondet_bool()];
}
