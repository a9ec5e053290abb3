// expect: FALSE --engine recurrent
// The first loop is too long to run, so the set takes it in.

int main(void) {
    int i = 0, twice = 0;
    while (i < 500000000) {
        i++;
        twice += 2;
    }
    while (twice == 2 * i) {
    }
    return 0;
}
