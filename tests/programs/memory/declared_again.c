// expect: NOT-FALSE
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main() {
    int *first = 0, *heap = 0, round = 0;
    for (int i = 0; i < 2; i++) heap = malloc(sizeof(int));
again:;
    int x = round;
    if (!first) first = &x;
    if (round == 5) first = heap;
    if (round++ == 0) goto again;
    while (*first == 0) ;
}
