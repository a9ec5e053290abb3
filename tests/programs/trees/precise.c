// expect: TRUE --engine trees --precise-assignment
// expect: UNKNOWN --engine trees --no-precise-assignment
// Only both bounds on the probe together say something about low and high.
int main(void) {
    int low = __VERIFIER_nondet_int(), high = __VERIFIER_nondet_int();
    int probe = __VERIFIER_nondet_int();
    while (low < probe && probe < high) {
        high--;
        probe = __VERIFIER_nondet_int();
    }
}
