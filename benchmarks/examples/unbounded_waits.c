/* Urban 2015, Example 9.4.3: x == 0 recurs, and only omega bounds the wait. */
void run(int x) {
    while (1) {
        x = __VERIFIER_nondet_int();
        while (x != 0)
            if (0 < x)
                x = x - 1;
            else
                x = x + 1;
    }
}
