// expect: FALSE
/* Diverges always: 2^24 + 1 rounds back to 2^24 in a float. */
int main(void) {
  float f = 0.0f;
  while (f <= 16777216.0f)
    f += 1.0f;
  return 0;
}
