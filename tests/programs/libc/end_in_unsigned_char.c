// expect: FALSE
// An unsigned char never equals EOF.
#include <stdio.h>
int main(void) {
    FILE *in = fopen("data", "r");
    unsigned char c;
    if (in)
        while ((c = fgetc(in)) != EOF) ;
}
