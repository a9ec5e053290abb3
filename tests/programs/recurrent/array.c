// expect: FALSE --engine recurrent
// The first cell that is negative stops the scan from advancing.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int a[40];
    for (int i = 0; i < 40; i++)
        a[i] = __VERIFIER_nondet_int();
    for (int i = 0; i < 40;)
        if (a[i] >= 0)
            i++;
    return 0;
}
