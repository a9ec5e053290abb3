// expect: UNKNOWN --engine trees --domain boxes
// expect: TRUE --engine trees --domain octagons
// expect: TRUE --engine trees --domain polyhedra
// expect: TRUE --portfolio thesis
int main(void) {
    int low = __VERIFIER_nondet_int(), high = __VERIFIER_nondet_int();
    while (low < high)
        low++;
}
