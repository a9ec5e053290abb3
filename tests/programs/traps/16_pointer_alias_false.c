// expect: FALSE
/* Diverges for a = 1 when the target is a itself: the two updates cancel. */
extern int __VERIFIER_nondet_int(void);
void pour(int *from, int *to) {
  while (*from > 0) {
    *from -= 1;
    *to += 1;
  }
}
int main(void) {
  int a = __VERIFIER_nondet_int();
  int b = 0, c = 0;
  int *target = &c;
  if (__VERIFIER_nondet_int()) target = &a;
  pour(&a, target);
  return b < 0;
}
