#define TIMES(i, n) \
  for (int i = 0;   \
       i < (n); i++)
#define ONCE(statement) do { statement; } while (0)

static inline int
bits(unsigned n) { // function ends
  int found = 0;
  while (n) { // ends
    n /= 2;
    found++;
  }
  return found;
}

/* Of the copies in the two files, the worse counts. */
static inline void configured(void) { // function hangs
  for (unsigned i = 0; i < 2; i += STEP) {} // hangs
}

static inline void in_a_header(int n) {
  TIMES(i, // ends
        n) {}
}
