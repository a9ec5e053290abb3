/* Urban 2015, chapter 5: the exact ranking function has five pieces, 1, 5, 9, 7 and 3. */
void run(int x) {
    while (x >= 0)
        x = -2 * x + 10;
}
