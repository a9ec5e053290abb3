// expect: FALSE --engine recurrent
// No constant input keeps the loop going.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int bid = __VERIFIER_nondet_int();
    while (bid > 0) {
        int next = __VERIFIER_nondet_int();
        if (next != 3 * bid + 7)
            break;
        bid = next;
    }
    return 0;
}
