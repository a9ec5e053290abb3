// expect: FALSE --engine recurrent
// The last node points back to the first.
extern int __VERIFIER_nondet_int(void);

#include <stdlib.h>

struct node {
    struct node *next;
};

int main(void) {
    struct node *first = malloc(sizeof *first), *head = first;
    for (int n = __VERIFIER_nondet_int(); n > 0; n--) {
        struct node *fresh = malloc(sizeof *fresh);
        fresh->next = head;
        head = fresh;
    }
    first->next = head;
    while (head)
        head = head->next;
    return 0;
}
