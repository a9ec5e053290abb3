// expect: FALSE --engine recurrent
// The inner loop ends, but takes longer each time.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    for (int i = 0; i < n; i++) {
        int j = 0;
        while (j < i)
            j++;
        n = j + 2;
    }
    return 0;
}
