// expect: UNKNOWN -DFAULT=*text=0
// expect: UNKNOWN -DFAULT=*nothing=0
// expect: UNKNOWN -DFAULT=pair[2]=0
// expect: UNKNOWN -DFAULT=free(pair)
// expect: UNKNOWN -DFAULT=free(block+1)
// expect: UNKNOWN -DFAULT=pair[0]=1<<40
// expect: FALSE -DFAULT=free(block),free(nothing)
#include <stdlib.h>
int main() {
    char *text = "constant", *nothing = 0, *block = malloc(4);
    int pair[2];
    FAULT;
    for (;;)
        ;
}
