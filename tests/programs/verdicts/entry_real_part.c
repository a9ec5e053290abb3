// expect: FALSE --entry f
// another function writes the flag
static int flag;
void g(void) { __real__ flag = 1; }
void f(void) { while (flag); }
