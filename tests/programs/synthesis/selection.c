// expect: TRUE --engine synthesis
// The contents of the array decide branches, but not how often the loops run.
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1) return 0;
  int *a = malloc(n * sizeof(int));
  for (int last = n - 1; last > 0; last--) {
    int top = last;
    for (int i = 0; i < last; i++)
      if (a[i] > a[top]) top = i;
    int kept = a[last];
    a[last] = a[top];
    a[top] = kept;
  }
}
