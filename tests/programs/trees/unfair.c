// expect: TRUE --engine trees --delay 3 --recurrence polled
// expect: UNKNOWN --engine trees --delay 3 --guarantee served --timeout 60
// expect: UNKNOWN --engine trees --delay 3 --recurrence served --timeout 60
// expect: not TRUE --recurrence served
// A choice may go the same way for ever.
int main(void) {
    while (1) {
    polled:
        if (__VERIFIER_nondet_int()) {
        served:;
        }
    }
}
