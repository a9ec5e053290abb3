// expect: TRUE
// Without a buffer of the program's, output writes none of its variables.
#include <stdio.h>
int left;
int main(void) {
    setvbuf(stdout, NULL, _IONBF, 0);
    for (left = 9; left > 0; left--) puts("a");
}
