// expect: FALSE
#include <stdlib.h>
int main() {
    int *old = 0, *fresh = malloc(sizeof *fresh);
    while (old != fresh) {
        old = fresh;
        fresh = malloc(sizeof *fresh);
    }
}
