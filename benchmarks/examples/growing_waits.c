/* Urban 2015, Example 9.4.2: x == 0 recurs, after ever longer waits. */
void run(int x, int c) {
    c = 1;
    while (1) {
        x = c;
        while (0 < x) {
            x = x - 1;
            c = c + 1;
        }
    }
}
