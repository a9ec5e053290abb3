int budget;
static int spend(int n) { budget -= n; return budget > 0; }
int main(void) {
    budget = __VERIFIER_nondet_int();
    for (unsigned char round = 0; round < 200; round++)
        for (int step = 1; spend(step); step++)
            ;
}
