// expect: FALSE
/* Diverges for hi = 1: only the copy's lo is raised, and the other field is written back. */
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
struct span { int lo; int hi; };
int main(void) {
  struct span *s = malloc(sizeof *s);
  s->lo = 0;
  s->hi = __VERIFIER_nondet_int();
  while (s->lo < s->hi) {
    struct span copy = *s;
    copy.lo++;
    s->hi = copy.hi;
  }
  free(s);
  return 0;
}
