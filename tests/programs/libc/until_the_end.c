// expect: UNKNOWN
// It ends if the input is finite, and no hang on an endless input counts.
#include <stdio.h>
int main(void) { while (getchar() != EOF) ; }
