// expect: FALSE
// The bytes of a line are inputs.
#include <stdio.h>
int main(void) {
    char line[3];
    if (fgets(line, sizeof line, stdin))
        while (line[0] == '#') ;
}
