// expect: TRUE --engine explore
int main(void) {
  int n = 27;
  while (n != 1) n = n % 2 ? 3 * n + 1 : n / 2;
}
