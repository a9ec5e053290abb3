// expect: FALSE -DWRITE=u.bytes[0]=5
// expect: TRUE -DWRITE=u.bytes[3]=0 --engine explore
// expect: FALSE -DWRITE=((short*)&u.whole)[0]=5
// expect: NOT-TRUE -DWRITE=memset(u.bytes,5,1)
// expect: FALSE -DWRITE=memcpy(u.bytes,\"5\",1)
// expect: NOT-TRUE -DWRITE=u.real=1
#include <string.h>
union { int whole; char bytes[4]; float real; } u;
int main() {
    for (u.whole = 3; u.whole > 0; u.whole--)
        WRITE;
}
