// expect: FALSE
// expect: TRUE -DCHECK
// The byte that is put back is read again, so a blank is never passed.
#include <stdio.h>
int main(void) {
    int c = getc(stdin);
#ifdef CHECK
    if (c != EOF)
        for (ungetc(c, stdin); getc(stdin) != c;) ;
#else
    for (; c == ' '; c = getc(stdin)) ungetc(c, stdin);
#endif
}
