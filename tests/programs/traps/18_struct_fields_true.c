// expect: TRUE
/* Terminates: the raised field of the copy is written back, so lo reaches hi. */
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
    s->lo = copy.lo;
  }
  free(s);
  return 0;
}
