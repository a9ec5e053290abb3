// expect: TRUE
/* Terminates: every whole number up to 2^24 is exact in a float, so f reaches 2^24. */
int main(void) {
  float f = 0.0f;
  while (f < 16777216.0f)
    f += 1.0f;
  return 0;
}
