// expect: FALSE
/* Diverges for n = 1: on is 1 and the macro expands to n - on + 1, which is n. */
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
#define MINUS(a, b) (a - b)
int main(void) {
  int n = __VERIFIER_nondet_int();
  bool on = UCHAR_MAX + 1;
  if (n > SHRT_MAX) exit(EXIT_FAILURE);
  while (n > 0)
#pragma plain_hint
    n = MINUS(n, on + true);
  return EXIT_SUCCESS;
}
