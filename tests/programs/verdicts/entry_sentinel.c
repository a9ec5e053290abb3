// expect: NOT-TRUE --entry f
// the caller may pass an integer that was cast to a pointer
void f(void *p) { while (p == (void *)-1); }
