/* Urban and Miné 2014, Example 3: at most 2x + 1 steps. */
void run(int x, int y) {
    while (x > 0 && y > 0)
        x = x - y;
}
