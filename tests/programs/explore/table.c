// expect: TRUE --engine explore
int next[40] = {3, 0, 5, 2, -1, 4};
int main(void) {
  for (int at = 1; at >= 0; at = next[at]) {}
}
