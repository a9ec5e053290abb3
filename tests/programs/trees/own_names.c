// expect: TRUE --entry sum --count-steps
// says: 3 * n + 3  if n >= 1
// says: ranking function: n - i
// expect: TRUE --entry length --count-steps
// says: s != NULL
// never says: != 0
#include <string.h>
int sum(const int *a, int n) {
    int total = 0;
    for (int i = 0; i < n; i++)
        total += a[i];
    return total;
}
int length(const char *s) { return strlen(s); }
