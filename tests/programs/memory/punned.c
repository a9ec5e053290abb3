// expect: FALSE -DWRITE=u.bytes[0]=5
// expect: TRUE -DWRITE=u.bytes[3]=0 --engine explore
// expect: FALSE -DWRITE=((short*)&u.whole)[0]=5
// expect: not TRUE -DWRITE=memset(u.bytes,5,1) --timeout 1
// expect: not TRUE -DWRITE=memcpy(u.bytes,\"5\",1) --timeout 1
// expect: not TRUE -DWRITE=u.real=1 --timeout 1
#include <string.h>
union { int whole; char bytes[4]; float real; } u;
int main() {
    for (u.whole = 3; u.whole > 0; u.whole--)
        WRITE;
}
