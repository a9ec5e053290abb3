// expect: not TRUE --modular
// strchr finds the same comma again.
#include <string.h>
int main(void) { for (const char *p = "a,b"; (p = strchr(p, ','));) ; }
