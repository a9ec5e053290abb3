// expect: TRUE --engine trees --selective
// expect: UNKNOWN --engine trees --no-selective
// The slope has to come from the cell that a turn leads to, not from all adjacent ones.
int main(void) {
    int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
    while (x > 0 && y > 0)
        if (x > 5) {
            x--;
            y = x;
        } else
            y--;
}
