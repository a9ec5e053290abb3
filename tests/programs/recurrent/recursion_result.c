// expect: FALSE --engine recurrent
// The loop depends on what a recursive call returns.

int sum(int n) {
    return n <= 0 ? 0 : n + sum(n - 1);
}

int main(void) {
    while (sum(3) == 6) {
    }
    return 0;
}
