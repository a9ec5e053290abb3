// expect: FALSE --entry drain --guarantee "x == 0"
// says: a run ends without reaching x == 0
// says: The property holds if: x >= 0
// expect: FALSE --entry drain --recurrence "x <= 0"
// says: Path to the end
// expect: FALSE --entry fade --recurrence "x == 3"
// says: stays in the loop at line 20 in fade for ever
// expect: TRUE --entry fade --guarantee "x == 3"
// expect: FALSE --entry starve --recurrence served
// expect: TRUE --entry at_switch --guarantee "g == 3"
// expect: TRUE --entry at_return --guarantee "g == 3"
// expect: NOT-FALSE --entry in_call --guarantee "g == x"
int g;
void drain(int x) {
    while (x > 0)
        x--;
}
void fade(void) {
    int x = 5;
    for (;;)
        if (x > 0)
            x--;
}
void starve(void) {
    for (;;)
        if (__VERIFIER_nondet_int())
        served:;
}
void at_switch(void) {
    switch (g = 3) {
    default:
        g = 4;
    }
}
int at_return(void) { return g = 3; }
void visit(int depth) {
    if (depth > 0)
        visit(depth - 1);
    else
        g = 3;
    if (depth == 0)
        g = 0;
}
void in_call(void) {
    g = 0;
    int x = 3;
    visit(2);
}
