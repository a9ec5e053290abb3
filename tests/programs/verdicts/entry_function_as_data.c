// expect: NOT-TRUE --entry f
// the caller may pass a function as a void pointer
void g(void) {}
void f(void *p) { while (p == (void *)g); }
