// expect: TRUE -DSECOND=halve
// expect: FALSE -DSECOND=keep
int lower(int x) { return x - 1; }
int halve(int x) { return x / 2; }
int keep(int x) { return x; }
int main() {
    int (*steps[])(int) = {lower, SECOND};
    for (int x = __VERIFIER_nondet_int(); x > 0;)
        x = steps[__VERIFIER_nondet_bool()](x);
}
