// expect: FALSE --engine recurrent
// The loop goes on whatever the function returns.

int sensor(void);

int main(void) {
    int x = 1;
    while (x > 0)
        x += sensor() > 5 ? 1 : 2;
    return 0;
}
