/* Loops whose proofs join a cursor with an inner loop, an earlier loop or another cursor. */
#include <string.h>

int next(void);

struct table { unsigned have, wanted; unsigned short lengths[320]; unsigned char tail[1]; };

/* `have + copy` may wrap around, but not inside `lengths`. */
void run_lengths(struct table *t) {
  while (t->have < t->wanted) { // ends
    unsigned copy = 3 + (next() & 3);
    if (t->have + copy > t->wanted) break;
    while (copy--) t->lengths[t->have++] = 0; // ends
  }
}

static const int second = 1;

void of_a_second_table(struct table *t) {
  while (t->have < t->wanted) { // ends
    unsigned copy = 3 + (next() & 3);
    for (; copy--; t->have++) t[second].lengths[t->have] = 0; // ends
  }
}

void empty_runs(struct table *t) {
  while (t->have < t->wanted) { // hangs or open
    unsigned copy = next() & 3;
    while (copy--) t->lengths[t->have++] = 0; // ends
  }
}

/* A last member may be longer than it is declared. */
void open_ended(struct table *t) {
  while (t->have < t->wanted) { // ends-if: t->wanted <= 4294967294
    t->tail[t->have] = 0;
    t->have += 2;
  }
}

/* Only the overflow of the array leaves this one. */
void overrun(struct table *t, int on) {
  while (on) t->lengths[t->have++] = 0; // hangs or open
}

int words(const char *p) {
  int count = 0;
  while (*p) { // ends
    int done = 0;
    while (!done) { // ends
      if (*p == ' ' || !*p) done = 1;
      if (*p) p++;
    }
    count++;
  }
  return count;
}

int present(unsigned long);

unsigned long boundary(void) {
  unsigned long low = 0, high = 1;
  while (present(high) && high < 1ul << 61) { // ends
    low = high;
    high *= 2;
  }
  while (high - low > 1) { // ends
    unsigned long middle = (low + high) / 2;
    if (present(middle)) low = middle; else high = middle;
  }
  return low;
}

struct stream { char *out, *name; unsigned long at; void (*finish)(struct stream *); };

/* What `finish` may do with `s` comes too late for the loop. */
void copy_name(struct stream *s) {
  char c;
  do { // ends
    c = s->name[s->at++];
    *s->out = c;
  } while (c);
  s->finish(s);
}

/* Here it may point `out` at `at`. */
void copy_name_later(struct stream *s) {
  char c;
  s->finish(s);
  do { // hangs or open
    c = s->name[s->at++];
    *s->out = c;
  } while (c);
}

/* A loop that changes an array in only some rounds is summarised for the search after it. */
struct tally { unsigned char marks[64]; int size; };

static void count_rises(struct tally *t, const int *from, int n) {
  int last = 0, ahead = from[0];
  for (int i = 0; i < n; i++) { // ends
    int now = ahead;
    ahead = from[i + 1];
    if (now <= last) continue;
    t->marks[(last + i) & 7]++;
    last = now;
  }
}

static void wait_for_mark(struct tally *t, const int *one, const int *other) {
  count_rises(t, one, t->size);
  count_rises(t, other, t->size);
  while (t->marks[3] == 0) {} // hangs or open
}

void (*const waiting)(struct tally *, const int *, const int *) = wait_for_mark;
