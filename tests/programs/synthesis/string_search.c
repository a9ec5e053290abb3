// expect: TRUE --engine synthesis
// Nested loops over strings, bounded by their objects.
int main(void) {
  int m = __VERIFIER_nondet_int(), n = __VERIFIER_nondet_int();
  if (m < 1 || n < 1) return 0;
  char *text = malloc(m), *stops = malloc(n);
  text[m - 1] = stops[n - 1] = 0;
  for (;;) {
    char c = *text++, stop;
    char *next = stops;
    do {
      stop = *next++;
      if (stop == c) return 1;
    } while (stop);
  }
}
