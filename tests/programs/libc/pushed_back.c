// expect: not FALSE
// The byte that was put back is the next one.
#include <stdio.h>
int main(void) {
    ungetc('a', stdin);
    int c = getchar();
    while (c != 'a') ;
}
