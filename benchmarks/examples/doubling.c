/* Urban 2013, Example 11: it ends exactly if x is positive. */
void run(int x) {
    while (x < 10)
        x = 2 * x;
}
