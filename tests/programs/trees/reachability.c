// expect: TRUE --engine trees --reachability --domain boxes
// expect: UNKNOWN --engine trees --no-reachability --domain boxes
// The forward analysis knows that the step is positive.
int main(void) {
    int x = __VERIFIER_nondet_int(), step = __VERIFIER_nondet_int();
    if (step > 0)
        while (x > 0)
            x -= step;
}
