/* After Urban 2015, chapter 7: the cost of a call is added to the cost of what follows it. */
void down(int n) {
    if (n > 0)
        down(n - 1);
}

void run(int x) {
    down(x);
    down(x);
}
