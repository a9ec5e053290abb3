/* Urban 2015, Example 9.4.1: x == 3 is reached if x <= 3, and again and again if x < 0. */
void run(int x) {
    while (x >= 0)
        x = x + 1;
    while (1)
        if (x <= 10)
            x = x + 1;
        else
            x = -x;
}
