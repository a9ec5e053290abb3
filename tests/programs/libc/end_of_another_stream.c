// expect: not TRUE
// One descriptor has ended, but the other has not.
#include <unistd.h>
int main(void) {
    char c;
    if (read(3, &c, 1) == 0 && read(4, &c, 1) == 1)
        for (;;) ;
}
