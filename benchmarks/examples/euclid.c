int main(void) {
    int a = __VERIFIER_nondet_int(), b = __VERIFIER_nondet_int();
    while (a > 0 && b > 0)
        if (a > b) a -= b; else b -= a;
}
