// expect: TRUE --engine trees --conflicts 1 --domain boxes
// expect: UNKNOWN --engine trees --conflicts 0 --domain boxes
// Each way into the loop is analysed by itself, with its own reachable states.
int main(void) {
    int x = __VERIFIER_nondet_int();
    int step = x > 0 ? -1 : 1;
    while (x != 0)
        x += step;
}
