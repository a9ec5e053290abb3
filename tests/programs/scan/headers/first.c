#define STEP 1
#include "include/inline.h"

int
first(int n) { // function ends
  int sum = 0;
  ONCE(sum++);
  TIMES( // ends
      i,
      n)
  sum += bits(i);
  do // ends
  {
    n--;
  }
  while (n > 0);
  return sum;
}
