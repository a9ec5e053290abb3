// expect: TRUE --engine heap
#include "list.h"
int main() {
    struct node *top = NULL;
    for (int n = __VERIFIER_nondet_int(); n > 0; n--)
        top = cons(n, top);
    while (top) {
        struct node *below = top->next;
        free(top);
        top = below;
    }
}
