// expect: FALSE
// A letter is no number and no end, and it stays in the stream.
#include <stdio.h>
int main(void) {
    int n;
    while (scanf("%d", &n) != EOF) ;
}
