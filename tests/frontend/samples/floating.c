static double total;
static float half_way(float f, int n) { return n ? half_way(f + 1, n - 1) : f; }

void run(void) {
    for (int i = 16777210; i < 16777230; i++) {
        float f = i, g = -i;
        note((long)f), note((long)g), note((long)(f + 1)), note((long)(g - 3.0f));
        note(f == i), note((double)f == i), note(f++ < 16777220.5), note((long)--f);
    }
    for (long i = (1L << 53) - 2; i < (1L << 53) + 9; i++) {
        double d = i;
        note((long)d), note((long)-d), note((long)(d + 1)), note(d < 1e300), note(-1e300 < d);
    }
    for (double x = -3; x <= 3; x++) {
        note(x < 0.5), note(x >= -1.5), note(2.5 > x), note(x == 0.5), note(x != -0.5);
        note(!x), note((_Bool)x), note((int)(x * x * 1000)), note((int)(x ? x : 7));
        total += (float)x * 5;
        note((int)total);
    }
    double wide = 16777219;
    note((long)(float)wide), note((long)half_way(16777213, 6));
    note((int)(7 / 2.0 * 2)), note(0.1f + 0.2f == 0.3f), note(0.1 + 0.2 == 0.3), note((int)-2.9);
}
