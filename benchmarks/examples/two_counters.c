/* Urban 2013, Example 10: either counter falls. */
void run(int x, int y) {
    while (x >= 0 && y >= 0)
        if (__VERIFIER_nondet_int())
            x = x - 1;
        else
            y = y - 1;
}
