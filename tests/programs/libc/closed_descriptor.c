// expect: not FALSE
// A read from a closed descriptor fails.
#include <unistd.h>
int main(void) {
    char c;
    close(0);
    while (read(0, &c, 1) != -1) ;
}
