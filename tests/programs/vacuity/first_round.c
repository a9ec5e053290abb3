// expect: UNKNOWN --timeout 30
// says: staying in the loop at line 7 in main: it would divide by zero at line 7
// Never entering the loop is not a way out of it.
int __VERIFIER_nondet_int(void);
int main(void) {
    int n = __VERIFIER_nondet_int(), zero = 0;
    while (n > 0) n /= zero;
}
