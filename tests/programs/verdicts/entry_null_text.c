// expect: NOT-FALSE --entry f
// atoi does not return from NULL
#include <stdlib.h>
void f(char *s) { atoi(s); while (!s); }
