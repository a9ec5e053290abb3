// expect: TRUE
/* Terminates: step is positive through either entry of the cycle. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  int step = 2;
  if (n < 0) return 0;
  if (__VERIFIER_nondet_int()) goto side;
  step = 1;
top:
  n -= step;
side:
#line 2
  if (n > 0) goto top;
  return 0;
}
