// expect: UNKNOWN --engine trees --delay 3 -DMAIN=remainders
// expect: TRUE --engine trees --measures -DMAIN=remainders
// expect: UNKNOWN --engine trees --delay 3 -DMAIN=least
// expect: TRUE --engine trees --measures -DMAIN=least
// expect: UNKNOWN --engine trees --delay 3 -DMAIN=phases
// expect: TRUE --engine trees --measures -DMAIN=phases
// says: ranking function: (z, y, x)
// expect: UNKNOWN --engine trees --measures -DMAIN=stalls
// expect: TRUE --engine trees --delay 3 -DMAIN=either
// says: ranking function: x + y
// never says: invariant
// expect: TRUE --engine trees --delay 3 -DMAIN=meet
// never says: otherwise
// says: if x
void remainders(int x, int y, int z) {
    while (x > 0 && y > 0) {
        for (z = x; z >= y;)
            z -= y;
        x = y;
        y = z;
    }
}
void least(int x, int y, int z) {
    while (x > 0 && y > 0 && x != y)
        if (x < y)
            x--, y = __VERIFIER_nondet_int();
        else
            y--, x = __VERIFIER_nondet_int();
}
void phases(int x, int y, int z) {
    while (x > 0)
        x += y, y += z, z--;
}
void stalls(int x, int y, int z) {
    while (x > 0)
        x += y, y += z, z -= z > 0;
}
void either(int x, int y, int z) {
    if (x < 50)
        while (x > 0 && y > 0)
            __VERIFIER_nondet_int() ? x-- : y--;
}
void meet(int x, int y, int z) {
    while (x != y)
        x < y ? x++ : y++;
}
int main(void) { MAIN(__VERIFIER_nondet_int(), __VERIFIER_nondet_int(), __VERIFIER_nondet_int()); }
