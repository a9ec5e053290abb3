// expect: TRUE --entry replaced
// says: No other file replaces the weak function step.
// expect: TRUE --entry distance
// says: lie a multiple of 8 bytes apart
// expect: TRUE --entry status
// says: a pointer from the caller leads to a global variable only if
// Each of these hangs in a world that the assumption rules out.
#include <stdlib.h>
struct pair { int a, b; };
__attribute__((weak)) int step(void) { return 1; }
void replaced(int n) { while (n > 0) n -= step(); }
void distance(struct pair *p, struct pair *q) { while ((char *)q - (char *)p == 4) ; }
void status(int *error) { *error = 0; atoi("99999999999999999999999"); while (*error) ; }
