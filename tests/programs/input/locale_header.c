// expect: TRUE --entry f
// expect: TRUE --entry f --own-headers
// A counting loop. <locale.h> and PRIdPTR are standard C.
#include <inttypes.h>
#include <locale.h>
#include <stdio.h>
void f(intptr_t n) {
    for (intptr_t i = 0; i < n; i++)
        printf("%" PRIdPTR "%s\n", i, localeconv()->decimal_point);
}
