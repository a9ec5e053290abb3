// expect: NOT-TRUE --entry f
// the caller may pass a function as a void pointer
void g(void) {}
void f(void *p) { if (p == (void *)g) for (;;); }
