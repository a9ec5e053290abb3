// expect: NOT-TRUE
// glibc frees the object and returns NULL
#include <stdlib.h>
int main(void) { char *p = malloc(4); if (!realloc(p, 0)) for (;;); }
