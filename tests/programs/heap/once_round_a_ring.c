// expect: TRUE --engine heap -DSTOP=first
// expect: FALSE -DSTOP=NULL
#include "list.h"
int main() {
    struct node *first = cons(0, NULL), *last = first;
    for (int n = __VERIFIER_nondet_int(); n > 0; n--)
        last = last->next = cons(n, NULL);
    last->next = first;
    for (struct node *at = first; at->next != STOP; at = at->next)
        ;
}
