// expect: FALSE
// At the end of the input read returns 0 for ever.
#include <unistd.h>
int main(void) {
    char buffer[16];
    for (long got = 0, n; got < 16; got += n)
        if ((n = read(0, buffer + got, 16 - got)) < 0) return 1;
}
