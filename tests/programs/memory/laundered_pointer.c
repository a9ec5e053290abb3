// expect: NOT-TRUE -DLAUNDER=q=(int*)(long)p
// expect: NOT-TRUE -DLAUNDER=u.pointer=p,q=(int*)u.number
// expect: NOT-TRUE -DLAUNDER=memmove((char*)&q,(char*)&p,length)
// expect: NOT-TRUE -DLAUNDER=q=outside(p)
// expect: NOT-TRUE -DLAUNDER=box[0]=p,q=*(int**)realloc(box,16)
// expect: NOT-TRUE -DLAUNDER=u.pointer=p,v=u,q=v.pointer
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
