// expect: UNKNOWN --timeout 30
// says: only undefined behaviour keeps a run from staying in the loop at line 7
unsigned __VERIFIER_nondet_uint(void);
int a[1000];
int main(void) {
    unsigned n = __VERIFIER_nondet_uint() % 1000, sum = 0;
    for (unsigned i = n; i >= 0; i--) sum += a[i];
    return sum;
}
