// expect: NOT-TRUE --entry f
// a function pointer may be a sentinel, as SIG_IGN is
void f(void (*h)(int)) { while (h == (void (*)(int))1); }
