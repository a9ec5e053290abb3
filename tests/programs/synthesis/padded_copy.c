// expect: TRUE --engine synthesis
// An unsigned counter that is tested after it is lowered, in two loops.
int main(void) {
  int size = __VERIFIER_nondet_int(), length = __VERIFIER_nondet_int();
  if (size < 1 || length < 1) return 0;
  char *to = malloc(size), *from = malloc(length);
  from[length - 1] = 0;
  unsigned long room = size;
  do {
    if (!(*to++ = *from++)) {
      while (--room) *to++ = ' ';
      break;
    }
  } while (--room);
}
