// expect: TRUE
/* Terminates after exactly 10^9 rounds: i meets the even bound. */
int main(void) {
  unsigned int i = 0u;
  while (i != 2000000000u)
    i += 2u;
  return 0;
}
