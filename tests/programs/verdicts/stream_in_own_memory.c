// expect: NOT-TRUE
// Output lands in the buffer.
#include <stdio.h>
int main(void) {
    char buffer[8];
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    buffer[0] = 0;
    printf("a");
    printf("b");
    while (buffer[0]) ;
}
