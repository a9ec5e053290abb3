// expect: TRUE
/* Terminates: every k ends the run (exit, abort or a false assumption) before any endless loop. */
extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);
extern void abort(void);
extern void exit(int);
void reach_error(void) { abort(); }
int main(void) {
  int k = __VERIFIER_nondet_int();
  int off = 0;
  int *p = &off;
  if (*p) for (;;) { }
  if (k < 0) exit(0);
  if (k == 0) reach_error();
  if (k == 1) abort();
  __VERIFIER_assume(k < 2);
  while (1) k = __VERIFIER_nondet_int();
  for (;;) { }
}
