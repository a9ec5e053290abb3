// expect: NOT-FALSE --engine recurrent
// The call returns 6, although its summary could be anything.

int sum(int n) {
    return n <= 0 ? 0 : n + sum(n - 1);
}

int main(void) {
    while (sum(3) == 7) {
    }
    return 0;
}
