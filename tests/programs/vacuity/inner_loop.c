// expect: UNKNOWN --timeout 30
// says: staying in the loop at line 8 in main
int __VERIFIER_nondet_int(void);
int main(void) {
    int a[8];
    for (int round = 0; round < 3; round++)
        if (__VERIFIER_nondet_int())
            for (int i = 0;; i++) a[i] = round;
}
