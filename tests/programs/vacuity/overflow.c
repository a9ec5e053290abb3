// expect: TRUE --entry up_to
// says: Signed integers are mathematical: a value at line 15 may leave its type
// expect: TRUE --entry up_to -DSTRICTLY
// never says: mathematical
// expect: FALSE --entry doubled
// says: a value at line 18 may leave its type
// expect: FALSE --entry idle
// never says: mathematical
#ifdef STRICTLY
#define BELOW <
#else
#define BELOW <=
#endif
int total;
void up_to(int n) { for (int i = 0; i BELOW n; i++) total += i; }
void doubled(int n) {
    if (n < 2000000000) return;
    int twice = 2 * n;
    while (twice > 0);
}
void idle(int n) { while (n > 0 && n < 9) { n = 9 - n; total++; } }
