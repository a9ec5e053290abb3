// expect: UNKNOWN -DSET
// says: it would read past
// expect: UNKNOWN
// says: it would read past
#include <string.h>
int main(void) {
    char text[100000], *p = text;
#ifdef SET
    memset(text, 'a', sizeof text);
#else
    for (int i = 0; i < 100000; i++) text[i] = 'a';
#endif
    while (*p) p++;
}
