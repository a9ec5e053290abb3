// expect: NOT-TRUE --entry f
// never says: undefined behaviour
// the caller may store a function in a void pointer
struct h { void *fn; };
void f(struct h *h, int c) { if (c) { void (*g)(void) = h->fn; g(); for (;;); } }
