// expect: NOT-FALSE --entry f
// no caller may pass NULL here
void f(char p[static 1]) { while (!p); }
