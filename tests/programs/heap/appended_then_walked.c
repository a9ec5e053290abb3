// expect: TRUE --engine heap -DEND=NULL
// expect: FALSE -DEND=first
#include "list.h"
int main() {
    struct node *first = cons(0, NULL), *last = first;
    for (int n = __VERIFIER_nondet_int(); n > 0; n--)
        last = last->next = cons(n, NULL);
    last->next = END;
    for (struct node *at = first; at; at = at->next)
        at->value++;
}
