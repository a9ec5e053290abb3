// expect: UNKNOWN --timeout 30
// says: has undefined behaviour: it would write past `a` at line 9
int __VERIFIER_nondet_int(void);
void __VERIFIER_assume(int);
int main(void) {
    int n = __VERIFIER_nondet_int();
    __VERIFIER_assume(n > 0);
    int a[n];
    for (int i = 0; i <= n; i++) a[i] = 0;
}
