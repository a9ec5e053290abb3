// expect: FALSE --engine recurrent
// A wrong key ends the run one round later, and the cycle is too long for the solver's lassos.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int position = 0, alarm = 0;
    while (!alarm) {
        int key = __VERIFIER_nondet_int();
        if (key != 1 && key != 2 && key != 3)
            break;
        alarm = key != 1 + position * position % 7 % 3;
        position = (position + 1) % 47;
    }
    return 0;
}
