// expect: NOT-TRUE --engine relations
// Each loop has a rank of its own, but the inner one gives back what the outer one takes.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int x = __VERIFIER_nondet_int();
    while (x > 0) {
        x--;
        for (int j = 0; j < 2; j++)
            x++;
    }
}
