// expect: TRUE --modular
// Each search and each number moves on inside the string.
#include <stdlib.h>
#include <string.h>
int main(void) {
    char text[100], *p, *end;
    text[99] = 0;
    for (p = text; (p = strchr(p, ',')); p++) ;
    for (p = text; *p; p += strcspn(p, " ;")) p += strspn(p, "; ");
    for (p = text; strtol(p, &end, 10), end != p; p = end) ;
}
