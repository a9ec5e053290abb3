// expect: NOT-TRUE
// unknown code may return a sentinel that is not aligned
long *attach(void);
int main(void) { long *p = attach(); while (p == (long *)-1); }
