// expect: TRUE -DBYTE=7
// expect: FALSE -DBYTE=0
#include <string.h>
struct header { char tag; int length; };
int main() {
    unsigned char packet[8] = {1, 7};
    struct header header = {0};
    memcpy(&header, packet, sizeof header);
    while (((unsigned char *)&header)[1] != BYTE) ;
}
