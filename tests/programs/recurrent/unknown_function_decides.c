// expect: NOT-FALSE --engine recurrent
// The function may always return 0.

int sensor(void);

int main(void) {
    while (sensor()) {
    }
    return 0;
}
