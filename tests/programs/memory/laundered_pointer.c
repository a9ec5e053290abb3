// expect: not TRUE -DLAUNDER=q=(int*)(long)p --timeout 1
// expect: not TRUE -DLAUNDER=u.pointer=p,q=(int*)u.number --timeout 1
// expect: not TRUE -DLAUNDER=memmove((char*)&q,(char*)&p,length) --timeout 1
// expect: not TRUE -DLAUNDER=q=outside(p) --timeout 1
// expect: not TRUE -DLAUNDER=box[0]=p,q=*(int**)realloc(box,16) --timeout 1
// expect: not TRUE -DLAUNDER=u.pointer=p,v=u,q=v.pointer --timeout 1
#include <stdlib.h>
#include <string.h>
int *outside(int *);
int main() {
    union { int *pointer; long number; } u, v;
    int x, spare, *p = &x, *q = &spare, **box = malloc(8), length = 8;
    LAUNDER;
    for (x = 3; x > 0; x--)
        *q = 3;
}
