// expect: TRUE --engine heap
#include <stdlib.h>
struct link { struct link *before, *after; };
int main() {
    struct link *end = NULL;
    for (int n = __VERIFIER_nondet_int(); n > 0; n--) {
        struct link *made = malloc(sizeof *made);
        made->before = end;
        made->after = NULL;
        if (end)
            end->after = made;
        end = made;
    }
    while (end && end->before)
        end = end->before;
    while (end)
        end = end->after;
}
