// expect: TRUE --engine heap
#include "list.h"
int main() {
    struct node *rest = NULL, *done = NULL;
    for (int n = __VERIFIER_nondet_int(); n > 0; n--)
        rest = cons(n, rest);
    while (rest) {
        struct node *moved = rest;
        rest = moved->next;
        moved->next = done;
        done = moved;
    }
    while (done)
        done = done->next;
}
