#include <stdlib.h>
struct node { struct node *next; };
int main(void) {
    struct node *top = NULL;
    for (int n = __VERIFIER_nondet_int(); n > 0; n--) {
        struct node *made = malloc(sizeof *made);
        made->next = top;
        top = made;
    }
    while (top)
        top = top->next;
}
