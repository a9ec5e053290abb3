// expect: FALSE --entry f
// never says: Every run ends if
// The runs with d == 0 end, but only by dividing by it.
int f(int d) {
    int q = 100 / d;
    for (;;) q = -q;
}
