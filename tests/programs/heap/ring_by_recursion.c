// expect: TRUE --engine heap -DSTOP=first
// expect: FALSE --engine recurrent -DSTOP=NULL
#include "list.h"
static struct node *leading_to(struct node *end, int n) {
    if (n <= 0)
        return end;
    struct node *head = cons(n, NULL);
    head->next = leading_to(end, n - 1);
    return head;
}
int main() {
    struct node *first = cons(0, NULL);
    first->next = leading_to(first, __VERIFIER_nondet_int());
    for (struct node *at = first->next; at != STOP; at = at->next)
        ;
}
