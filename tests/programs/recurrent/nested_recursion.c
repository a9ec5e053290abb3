// expect: FALSE --engine recurrent
// The inner call returns the argument that the outer call was given.
extern int __VERIFIER_nondet_int(void);

int settle(int n) {
    return n < 5 ? n + 2 : settle(settle(n - 2));
}

int main(void) {
    return settle(__VERIFIER_nondet_int());
}
