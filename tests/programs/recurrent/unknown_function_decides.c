// expect: not FALSE --engine recurrent --timeout 1
// The function may always return 0.

int sensor(void);

int main(void) {
    while (sensor()) {
    }
    return 0;
}
