// expect: TRUE --engine trees --delay 3 --recurrence polled
// expect: UNKNOWN --engine trees --delay 3 --guarantee served
// expect: UNKNOWN --engine trees --delay 3 --recurrence served
// expect: NOT-TRUE --recurrence served
// A choice may go the same way for ever.
int main(void) {
    while (1) {
    polled:
        if (__VERIFIER_nondet_int()) {
        served:;
        }
    }
}
