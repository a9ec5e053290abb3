// expect: TRUE --engine synthesis
// The inner rank is an array cell.
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1) return 0;
  int *stock = malloc(n * sizeof(int));
  for (int i = 0; i < n; i++) stock[i] = __VERIFIER_nondet_int();
  for (int i = 0; i < n; i++)
    while (stock[i] > 0) stock[i] -= 2;
}
