// expect: TRUE --data-model LP64
// expect: FALSE --data-model ILP32
#include <limits.h>
struct padded { char c; long long wide; void *p; };
int main() {
    while (sizeof(struct padded) == 16 && -1L > 0u && LONG_MAX == INT_MAX)
        ;
}
