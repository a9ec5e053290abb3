void use(int);

void each_bit(unsigned mask) {
  while (mask) { // ends
    int bit = __builtin_ctz(mask);
    use(bit);
    mask -= 1u << bit;
  }
}

/* An even number of steps of 2 ** 31 lead back. */
void too_far(unsigned mask) {
  while (mask) mask -= 1u << (__builtin_ctz(mask) | 31); // hangs
}

/* Whatever `most` is, the power comes to 0. */
int doubling(unsigned most) {
  int count = 0;
  for (unsigned power = 1; power && power <= most; power *= 2) count++; // ends
  return count;
}
