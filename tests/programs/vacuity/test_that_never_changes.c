// expect: UNKNOWN --timeout 30
// says: staying in the loop at line 7 in main: it would write past `a` at line 7
int __VERIFIER_nondet_int(void);
int a[100000];
int main(void) {
    int left = __VERIFIER_nondet_int(), i = 0;
    while (left > 0) a[i++] = 0;
}
