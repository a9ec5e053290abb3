// expect: TRUE --engine trees --conflicts 1
// expect: TRUE --engine trees --conflicts 1 --backend ppl
// expect: UNKNOWN --engine trees --conflicts 0
// The states that fall get a rank first, and are then an exit for those that rise.
int main(void) {
    int height = __VERIFIER_nondet_int(), speed = __VERIFIER_nondet_int();
    while (height > 0) {
        height += speed;
        speed--;
    }
}
