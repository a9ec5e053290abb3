// expect: TRUE
/* Terminates: bonus starts at zero, so the callee gives back 1 of the 2 taken each round. */
extern int __VERIFIER_nondet_int(void);
int level;
int bonus;
void refill(void) { level += bonus + 1; }
void service(void) { refill(); }
int main(void) {
  level = __VERIFIER_nondet_int();
  while (level > 0) {
    level -= 2;
    service();
  }
  return 0;
}
