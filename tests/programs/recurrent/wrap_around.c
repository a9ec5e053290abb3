// expect: FALSE --engine recurrent --signed-overflow wrap
// Doubling ends at zero.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int size = 1, wanted = __VERIFIER_nondet_int();
    while (size < wanted)
        size *= 2;
    return 0;
}
