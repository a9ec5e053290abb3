// expect: FALSE --entry f
// another function gives the address away
static int flag;
int *g(void) { return &_Generic(1, int: flag); }
void f(void) { while (flag); }
