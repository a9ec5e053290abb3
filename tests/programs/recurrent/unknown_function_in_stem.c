// expect: FALSE --engine recurrent
// Both branches of the stem lead to the loop.

int sensor(void);

int main(void) {
    int x = 0;
    if (sensor()) {
        while (x < 3)
            x++;
    }
    while (x >= 0)
        x += 2;
    return 0;
}
