// expect: FALSE --entry f
// an odd distance is stepped over
void f(char *p, char *end) { if (p <= end) while (p != end) p += 2; }
