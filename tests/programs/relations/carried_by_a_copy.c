// expect: TRUE --engine relations
// The outer counter passes through the inner loop in another variable.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int i = __VERIFIER_nondet_int(), n = __VERIFIER_nondet_int();
    while (i < n) {
        int j = i;
        while (j < n && __VERIFIER_nondet_int())
            j++;
        i = j + 1;
    }
}
