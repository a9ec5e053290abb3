// expect: FALSE
/* Diverges for n = 1: the cleanup function runs at the end of the block and gives back both units. */
extern int __VERIFIER_nondet_int(void);
int n;
void give_back(int *amount) { n += *amount; }
int main(void) {
  n = __VERIFIER_nondet_int();
  while (n > 0) {
    int loan __attribute__((cleanup(give_back))) = 2;
    n -= 2;
  }
  return 0;
}
