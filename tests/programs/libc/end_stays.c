// expect: TRUE
// A stream that has ended delivers nothing more, and says so.
#include <stdio.h>
int main(void) {
    if (getc(stdin) == EOF && !ferror(stdin))
        while (getc(stdin) != EOF || (!feof(stdin) && !ferror(stdin))) ;
}
