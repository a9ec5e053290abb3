// expect: UNKNOWN -DSTOP=0 --timeout 30
// says: the recursion of the function clear at line 8: it would write past `a` at line 9
// expect: UNKNOWN -DSTOP=i==-1 --timeout 30
// says: it would write past `a` at line 9
// expect: TRUE -DSTOP=__VERIFIER_nondet_int()
// says: otherwise it would write past `a` at line 9
int a[50000], __VERIFIER_nondet_int(void);
void clear(int i) {
    a[i] = 0;
    if (!(STOP)) clear(i + 1);
}
int main(void) { if (__VERIFIER_nondet_int()) clear(0); }
