/* Urban 2015, Example 6.4.4: no integer bounds the steps, but a multiple of omega does. */
void run(int x, int y) {
    while (0 < x && 0 < y)
        if (__VERIFIER_nondet_int()) {
            x = x - 1;
            y = __VERIFIER_nondet_int();
        } else
            y = y - 1;
}
