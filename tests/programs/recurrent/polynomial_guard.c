// expect: FALSE --engine recurrent
// The guard is an invariant.

int main(void) {
    int n = 0, square = 0;
    while (square == n * n) {
        square += 2 * n + 1;
        n++;
    }
    return 0;
}
