// expect: FALSE --engine recurrent
// The level swings between two marks.

int main(void) {
    int level = 3, rate = 1;
    while (level < 40) {
        if (level == 30 || level == 2)
            rate = -rate;
        level += rate;
    }
    return 0;
}
