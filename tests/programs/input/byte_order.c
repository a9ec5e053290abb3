// expect: FALSE
// expect: UNKNOWN --own-headers
// says: line 7: #if on BYTE_ORDER
// Where the headers lack these macros, the #if would compare 0 with 0.
#include <stdlib.h>
int main(void) {
#if BYTE_ORDER != BIG_ENDIAN
  for (;;);
#endif
}
