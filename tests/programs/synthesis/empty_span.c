// expect: TRUE --engine synthesis --signed-overflow wrap
// If the span is empty, the cell that is tested after it is the one that the guard saw.
int span(const char *text, const char *stops) {
  for (const char *at = text; *at; at++)
    for (const char *stop = stops; *stop; stop++)
      if (*stop == *at) return at - text;
  return 0;
}
int main(void) {
  char line[60]; line[59] = 0;
  for (char *word = line; *word;) {
    word += span(word, ";");
    if (*word) word++;
  }
}
