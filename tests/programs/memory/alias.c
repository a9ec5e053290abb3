// expect: TRUE -DOTHER=y
// expect: FALSE -DOTHER=x
int main() {
    int x = __VERIFIER_nondet_int(), y = 0;
    int *p = __VERIFIER_nondet_int() ? &y : &OTHER;
    while (x > 0) {
        x--;
        ++*p;
    }
}
