// expect: not FALSE --entry grow
// The caller's object has room for the element that was read, so realloc keeps it.
#include <stdlib.h>
void grow(int *p) {
    if (p[0] != 3) return;
    p = realloc(p, 8);
    while (p[0] != 3) ;
}
