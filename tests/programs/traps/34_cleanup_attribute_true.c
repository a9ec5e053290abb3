// expect: TRUE
/* Terminates: the cleanup function gives back 1 of the 2 taken each round. */
extern int __VERIFIER_nondet_int(void);
int n;
void give_back(int *amount) { n += *amount; }
int main(void) {
  n = __VERIFIER_nondet_int();
  while (n > 0) {
    int loan __attribute__((cleanup(give_back))) = 1;
    n -= 2;
  }
  return 0;
}
