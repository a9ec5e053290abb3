// expect: NOT-TRUE --entry external
// expect: NOT-TRUE --entry local
// The caller may pass what `get` and `shared` return.
extern int count;
int *get(void) { return &count; }
int *shared(void) { static int own; return &own; }
void external(int *p) { for (count = 1; count > 0; ++*p) count--; }
void local(int *p) { for (int *q = shared(); *q > 0; ++*p) --*q; }
