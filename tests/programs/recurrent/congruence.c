// expect: FALSE --engine recurrent
// The counter steps over its limit only from the wrong residue.
extern unsigned __VERIFIER_nondet_uint(void);

int main(void) {
    unsigned n = __VERIFIER_nondet_uint();
    while (n != 24)
        n += 8;
    return 0;
}
