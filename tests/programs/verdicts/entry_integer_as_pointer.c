// expect: NOT-TRUE --entry f
// the caller may pass a small integer as a pointer
void f(void *arg) { long n = (long)arg; while (n == 5); }
