// expect: TRUE --engine trees --retries 2
// expect: UNKNOWN --engine trees --retries 0
// expect: UNKNOWN --engine trees --retries 2 --ordinals 0
// The time is quadratic, so every affine guess fails, and the retries go on with omega.
int main(void) {
    int rows = __VERIFIER_nondet_int(), left = __VERIFIER_nondet_int();
    while (rows > 0)
        if (left > 0)
            left--;
        else {
            left = rows;
            rows--;
        }
}
