// expect: NOT-TRUE --engine trees --entry through_long
// expect: NOT-TRUE --engine trees --entry through_union
// The copy is the same pointer, so each round undoes its own step.
union word { int *pointer; long bits; };

void through_long(union word *w) {
    long bits = w->bits;
    while (*w->pointer > 0) {
        --*w->pointer;
        *(int *)bits = 1;
    }
}

void through_union(int **p) {
    union word copy;
    copy.bits = *(long *)p;
    while (**p > 0) {
        --**p;
        *copy.pointer = 1;
    }
}
