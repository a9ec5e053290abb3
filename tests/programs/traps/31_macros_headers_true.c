// expect: TRUE
/* Terminates: on is 1 and the macro brackets its argument, so n falls by 2. */
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
#define MINUS(a, b) ((a) - (b))
int main(void) {
  int n = __VERIFIER_nondet_int();
  bool on = UCHAR_MAX + 1;
  if (n > SHRT_MAX) exit(EXIT_FAILURE);
  while (n > 0)
#pragma plain_hint
    n = MINUS(n, on + true);
  return EXIT_SUCCESS;
}
