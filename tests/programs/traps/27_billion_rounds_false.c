// expect: FALSE
/* Diverges always: i stays even, also across the wrap, and the bound is odd. */
int main(void) {
  unsigned int i = 0u;
  while (i != 2000000001u)
    i += 2u;
  return 0;
}
