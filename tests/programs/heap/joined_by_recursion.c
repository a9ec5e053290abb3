// expect: TRUE --engine heap
#include "list.h"
static struct node *made(int n) {
    if (n <= 0)
        return NULL;
    struct node *head = cons(n, NULL);
    head->next = made(n - 1);
    return head;
}
static struct node *joined(struct node *front, struct node *back) {
    if (!front)
        return back;
    front->next = joined(front->next, back);
    return front;
}
int main() {
    int n = __VERIFIER_nondet_int();
    struct node *first = made(n), *second = made(n);
    for (struct node *at = joined(first, second); at; at = at->next)
        ;
}
