// expect: FALSE -DFAULT=p[1]=0
// expect: not FALSE -DFAULT=p[2]=0 --timeout 1
// expect: not FALSE -DFAULT=p[-1]=0 --timeout 1
// expect: not FALSE -DFAULT=free(p),*p=0 --timeout 1
// expect: not FALSE -DFAULT=free(p),free(p) --timeout 1
// expect: not FALSE -DFAULT=p=0,*p=0 --timeout 1
// expect: not FALSE -DFAULT=memset(p,0,9) --timeout 1
#include <stdlib.h>
#include <string.h>
int main() {
    int *p = malloc(2 * sizeof *p);
    FAULT;
    for (;;)
        ;
}
