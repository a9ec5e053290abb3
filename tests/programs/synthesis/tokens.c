// expect: TRUE --engine synthesis
// Either the inner loop moves on, or the cell that ended it is the one that is not 0.
int main(void) {
  char line[80];
  line[79] = 0;
  int at = 0;
  while (line[at]) {
    int end = at;
    while (line[end] && line[end] != ',') end++;
    at = line[end] ? end + 1 : end;
  }
}
