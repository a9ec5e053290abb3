// expect: FALSE --engine recurrent
// An odd argument misses the base case.
extern int __VERIFIER_nondet_int(void);

int half(int n) {
    return n == 0 ? 0 : 1 + half(n - 2);
}

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n > 0)
        half(n);
    return 0;
}
