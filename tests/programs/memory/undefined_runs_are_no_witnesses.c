// expect: FALSE -DFAULT=p[1]=0
// expect: NOT-FALSE -DFAULT=p[2]=0
// expect: NOT-FALSE -DFAULT=p[-1]=0
// expect: NOT-FALSE -DFAULT=free(p),*p=0
// expect: NOT-FALSE -DFAULT=free(p),free(p)
// expect: NOT-FALSE -DFAULT=p=0,*p=0
// expect: NOT-FALSE -DFAULT=memset(p,0,9)
#include <stdlib.h>
#include <string.h>
int main() {
    int *p = malloc(2 * sizeof *p);
    FAULT;
    for (;;)
        ;
}
