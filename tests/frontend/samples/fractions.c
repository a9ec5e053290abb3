struct particle { float mass; double place[2]; long double energy; };
static double table[] = { 0.1, -2.5e-3, 0x1.8p-3, 1e15 / 3, 7 };

static void show(long double x) { note((long)x), note((long)((x - (long)x) * 0x1p62L)); }

static void mix(double a, double b) {
    float f = a, g = b;
    long double wide = a;
    show(a + b), show(a - b), show(a * 0.3), show(a / 3), show(a / -4), show(-a), show(f);
    show(f + g), show(f * 0.7f), show(f / 1.1f), show(f * 0.5f), show(wide / 7 + 0.1L);
    if (a < 1e9 && a > -1e9 && b < 1e9 && b > -1e9)
        show(a * b), show(f * g), show(a / b), show(f / g), show(wide * b);
    show(__builtin_fabs(a)), show(__builtin_floor(a)), show(__builtin_ceilf(f)), show(__builtin_truncl(wide));
    note(__builtin_isnan(a)), note(__builtin_isfinite(a)), note(__builtin_isinf_sign(-f * 1e38f));
    note(a < __builtin_inf()), note(__builtin_isless(a, b));
    note(a < b), note(f == a), note(f <= 0.1), note(!a), note(a < 1e300), note(a > 1e-300);
}

void run(void) {
    for (int i = 0; i < 5; i++)
        for (int j = 0; j < 5; j++)
            mix(table[i], table[j]);
    int n = __VERIFIER_nondet_int();
    mix(n / 1000.0, (float)(n | 1)), show((float)(n * 1000003L)), show((double)(n * 0xfffffffL));

    struct particle p = { 1.5f, { 0.25 } }, q;
    for (p.energy = 0; p.place[1] < 1; p.place[1] += 0.1)
        p.energy += p.mass * p.place[1];
    q = p;
    show(q.energy), show(q.place[0]), show(q.place[1]);

    float gain = 0x1p-149;
    while (gain <= 3.402823e38)
        gain *= 2, note(gain > 1e300), note(-gain < -1e38), note((double)gain == gain);
    show(1.00000005960464477539062500001f), show(16777217.0f), note(1e39f > 1e308);
}
