// expect: TRUE --engine heap
#include <stdlib.h>
struct tree { struct tree *left, *right; };
struct tree *grow(int depth) {
    if (depth <= 0)
        return NULL;
    struct tree *left = grow(depth - 1), *right = grow(depth - 2), *made = malloc(sizeof *made);
    made->left = left;
    made->right = right;
    return made;
}
void destroy(struct tree *t) {
    if (t) {
        destroy(t->left);
        destroy(t->right);
        free(t);
    }
}
int main() { destroy(grow(__VERIFIER_nondet_int())); }
