// expect: FALSE
/* Diverges for level = 1: the callee gives back both units taken each round. */
extern int __VERIFIER_nondet_int(void);
int level;
int bonus;
void refill(void) { level += bonus + 2; }
void service(void) { refill(); }
int main(void) {
  level = __VERIFIER_nondet_int();
  while (level > 0) {
    level -= 2;
    service();
  }
  return 0;
}
