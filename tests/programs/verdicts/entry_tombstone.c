// expect: NOT-TRUE --entry f
// the caller's memory may hold an integer that was cast to a pointer
void f(char **slot) { char *gone = (char *)1; if (*slot == gone) for (;;); }
