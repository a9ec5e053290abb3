// expect: TRUE --engine relations
// Calls are cycles too; the first argument is unchanged where the second falls.
extern int __VERIFIER_nondet_int(void);

int ackermann(int m, int n) {
    if (m <= 0) return n + 1;
    if (n <= 0) return ackermann(m - 1, 1);
    return ackermann(m - 1, ackermann(m, n - 1));
}

int main(void) { return ackermann(__VERIFIER_nondet_int(), __VERIFIER_nondet_int()); }
