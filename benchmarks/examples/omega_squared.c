/* Urban 2015, Example 6.4.5: each variable may be reset, so there is no lexicographic rank. */
void run(int x, int y) {
    while (x != 0 && 0 < y)
        if (0 < x) {
            if (__VERIFIER_nondet_int()) {
                x = x - 1;
                y = __VERIFIER_nondet_int();
            } else
                y = y - 1;
        } else {
            if (__VERIFIER_nondet_int())
                x = x + 1;
            else {
                y = y - 1;
                x = __VERIFIER_nondet_int();
            }
        }
}
