/* Conditional termination: it ends exactly if r <= 0 || x < y. */
void run(int r, int x, int y) {
    while (r > 0) {
        r = r + x;
        r = r - y;
    }
}
