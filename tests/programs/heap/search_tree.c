// expect: TRUE --engine heap
#include <stdlib.h>
struct tree { int key; struct tree *left, *right; };
int main() {
    struct tree *root = NULL;
    for (int n = __VERIFIER_nondet_int(); n > 0; n--) {
        struct tree *made = calloc(1, sizeof *made), *parent = NULL;
        made->key = __VERIFIER_nondet_int();
        for (struct tree *at = root; at; at = made->key < at->key ? at->left : at->right)
            parent = at;
        if (!parent)
            root = made;
        else if (made->key < parent->key)
            parent->left = made;
        else
            parent->right = made;
    }
}
