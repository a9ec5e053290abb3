// expect: TRUE --engine trees --delay 3 --guarantee served
// expect: UNKNOWN --engine trees --delay 3 --recurrence served
// expect: UNKNOWN --engine trees --conflicts 1 --recurrence served
// The goal comes any number of times, but not infinitely often: the dual widening has to see that.
int main(void) {
    int stock = __VERIFIER_nondet_int();
    if (stock < 1)
        stock = 1;
    while (1)
        if (stock > 0) {
        served:
            stock--;
        }
}
