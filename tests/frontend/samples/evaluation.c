static int calls;
static int next(void) { note(++calls); return calls; }
static int pair(int a, int b) { return a * 10 + b; }
static int old_style(a, b) char a; { return a + b; }
static void leave(int *p) { note(*p); }
static int early(int n) {
    int a __attribute__((cleanup(leave))) = 1;
    for (;; n--) {
        int b __attribute__((cleanup(leave))) = n;
        if (n == 5) continue;
        if (n == 3) goto out;
        if (n < 2) return a++;
    }
out:
    return 9;
}

void run(void) {
    int x = 0, a[8] = {0}, n = 7;
    note(pair(next(), next())), note(next() - next());
    note(x++ ? next() : x++ || next()), note(x && (x = 0, next()) && !x), note(x ?: next());
    note(sizeof(x++)), note(sizeof(char[++x])), note(x);
    a[next() & 7] += 4, a[x++]++, x = a[2] = 300;
    note(x), note(a[1]), note(a[calls & 7]);
    unsigned char small = 255;
    _Bool flag = 2;
    note(small++), note(small), note(--small), note(small += 2), note(flag--), note(flag--);
    note(-1 < 1u), note(-1L < 1u), note(-7 / 2), note(-7 % 2), note(-7 >> 1), note((char)x);
    note(1 ? -1 : 1u), note('\377'), note(sizeof 'a'), note(sizeof "a\0b"), note(~small >> 28);
    note(old_style(300, 1)), note(early(6)), note(early(1));
    note(_Generic(x + 1L, int: 1, long: 2, default: 3));
    switch (n % 3) {
        do {
        case 0: note(10);
        case 2: note(12);
        case 1: note(11);
        } while ((n -= 3) > 0);
    }
    struct { unsigned a : 3; int b : 4; unsigned long c : 40; _Bool d : 1; } bits = {9, 9, -1, 4};
    note(bits.a - 2 < 0), note(bits.b), note(bits.c + 1), note(bits.d), note(bits.a = 12);
    note(bits.b-- + bits.a++), note(bits.b -= 1), note(sizeof bits);
    struct __attribute__((packed)) { char c; long l; } tight;
    union { char c[5]; int i; } mixed;
    enum { LOW = -1, HIGH } level = LOW;
    enum { ONLY } natural = ONLY;
    note(sizeof tight), note(sizeof mixed), note(level < 0), note(natural - 1 < 0);
}
