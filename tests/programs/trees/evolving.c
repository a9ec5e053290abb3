// expect: TRUE --engine trees --evolving 1
// expect: UNKNOWN --engine trees --evolving 0
// expect: TRUE --portfolio tacas17
// The cuts level + k * (in - out) > 0 turn toward in >= out.
int main(void) {
    int level = __VERIFIER_nondet_int();
    int in = __VERIFIER_nondet_int(), out = __VERIFIER_nondet_int();
    if (in < out || level <= 0)
        while (level > 0)
            level += in - out;
}
