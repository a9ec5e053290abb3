/* Loops that end since a cursor advances, or since their input does. */

static int digit(int c) { return c >= '0' && c <= '9'; }

static unsigned number(const char **at) {
  unsigned n = 0;
  while (digit(**at)) n = 10 * n + *(*at)++ - '0'; // ends
  return n;
}

static unsigned width(const char **at) {
  switch (*(*at)++) {
    case 'a': return number(at) % 3;
    case 'b': return number(at) % 5;
    case 'c': return number(at) % 7;
    case 'd': return number(at) % 9;
    case 'e': return number(at) + number(at);
    case 'f': return number(at) - number(at);
    default: return 1;
  }
}

unsigned packed(const char *format) {
  unsigned total = 0;
  while (*format) total += width(&format); // ends
  return total;
}

static unsigned backs_up(const char **at) {
  unsigned found = width(at);
  if (found == 1) --*at;
  return found;
}

unsigned stuck(const char *format) {
  unsigned total = 0;
  while (*format) total += backs_up(&format); // hangs or open
  return total;
}

unsigned length(const char *text) {
  unsigned i = 0;
  while (text[i]) i++; // ends-if: the object at `text` is smaller than 1 GiB
  return i;
}

struct source { int (*get)(void *); unsigned (*fill)(void *, char *, unsigned); void *state; };

void to_the_end(struct source *s) {
  while (s->get(s->state) != -1) {} // ends-if: the input is finite: from some call on, `get` returns -1 and writes nothing
}

void past_the_end(struct source *s) {
  while (s->get(s->state) != '\n') {} // hangs
}

void drained(struct source *s) {
  char block[16];
  while (s->fill(s->state, block, sizeof block)) {} // ends-if: the input is finite: from some call on, `fill` returns 0 and writes nothing
}

void *exhausts(void *(*allocate)(unsigned)) {
  void *last = 0;
  for (void *next; (next = allocate(1));) last = next; // hangs or open
  return last;
}

/* A condition names nothing of a callee as if it were the loop's. */

static char at(const char *text, unsigned i) { return text[i]; }

unsigned other_length(const char *text, const char *other) {
  unsigned i = 0;
  while (at(other, i)) i++; // ends-if: the size of each object that it scans is smaller than 1 GiB
  return i + *text;
}

static int poll(int (*ready)(void)) { return ready(); }

void polled(int (*ready)(void), int (*other)(void)) {
  ready();
  while (poll(other)) {} // ends-if: the input is finite: from some call on, `ready` in `poll()` returns 0 and writes nothing
}

static int always(void) { return 1; }

void own_reader(void) {
  int (*get)(void) = always;
  while (get() != -1) {} // hangs
}

/* Only a read past the end leaves this one. */
void masked(const unsigned char *p, unsigned mask) {
  while ((*p & mask) <= 255) p++; // hangs or open
}
