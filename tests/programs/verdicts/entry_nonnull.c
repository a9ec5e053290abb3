// expect: NOT-FALSE --entry f
// no caller may pass NULL here
__attribute__((nonnull)) void f(char *p) { while (!p); }
