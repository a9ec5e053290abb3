// expect: TRUE --engine explore
int steps(int n) { return n == 1 ? 0 : 1 + steps(n % 2 ? 3 * n + 1 : n / 2); }
int main(void) { return steps(7); }
