// expect: TRUE --engine trees --domain boxes
// The outer rank does not have to follow the cost of the inner loops.
int main(void) {
    for (int i = __VERIFIER_nondet_int(); i > 0; i--)
        for (int j = i; j > 0; j--)
            for (int k = j; k > 0; k--)
                ;
}
