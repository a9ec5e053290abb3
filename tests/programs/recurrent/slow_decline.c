// expect: TRUE
// Every run that fits in a simulation goes on, but all runs end.

int main(void) {
    int x = 1, y = 1000000000;
    while (x > 0) {
        x += y;
        y--;
    }
    return 0;
}
