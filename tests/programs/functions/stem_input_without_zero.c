// expect: FALSE --entry f --engine recurrent
// The number of the caller's objects makes no difference to this run, but it may not be zero.
struct node { int *ref; };
void f(int *b, int *a, struct node *l) {
    while (*l->ref == 0) {
        if (a == b) continue;
        ++*l->ref;
    }
}
