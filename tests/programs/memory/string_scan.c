// expect: TRUE -DSKIP=1
// expect: FALSE -DSKIP=0
#include <stdlib.h>
int main() {
    int n = __VERIFIER_nondet_int();
    if (n < 1)
        return 0;
    char *text = malloc(n);
    text[n - 1] = 0;
    while (*text)
        text += *text == ' ' ? SKIP : 1;
}
