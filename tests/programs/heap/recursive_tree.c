// expect: TRUE --engine heap -DRIGHT=grow(depth-1)
// expect: FALSE -DRIGHT=made
#include <stdlib.h>
struct tree { struct tree *left, *right; };
struct tree *grow(int depth) {
    if (depth <= 0 || __VERIFIER_nondet_int())
        return NULL;
    struct tree *made = malloc(sizeof *made);
    made->left = grow(depth - 1);
    made->right = RIGHT;
    return made;
}
int size(struct tree *t) { return t ? 1 + size(t->left) + size(t->right) : 0; }
int main() { return size(grow(__VERIFIER_nondet_int())); }
