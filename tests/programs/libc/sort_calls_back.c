// expect: TRUE
// qsort calls its comparator finitely often.
#include <stdlib.h>
static int order(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
int main(void) {
    int cells[4] = {3, 1, 2, 0};
    qsort(cells, 4, sizeof *cells, order);
    return !bsearch(cells, cells, 4, sizeof *cells, order);
}
