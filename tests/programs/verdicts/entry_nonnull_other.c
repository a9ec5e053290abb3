// expect: FALSE --entry f
// the attribute speaks only of the parameters that it lists
void f(char *p, char *q) __attribute__((nonnull(1)));
void f(char *p, char *q) { while (p && !q); }
