// expect: NOT-TRUE --entry f
// an old way to test alignment, which must not cut the run
void f(char *p) { while ((p - (char *)0) & 3); }
