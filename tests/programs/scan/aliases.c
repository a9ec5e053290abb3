/* The counter is reset behind the loop's back. */
#include <stdarg.h>
#include <string.h>

struct state { unsigned n, kept, listed, lent, other, row[2]; };
union word { unsigned whole; struct { unsigned char low, high; } bytes; };

void through_bytes(void) {
  unsigned i;
  unsigned char *p = (void *)&i;
  for (i = 0; i < 2; i++) p[0] = 0; // hangs or open
}

void through_a_union(union word *w) {
  for (w->whole = 0; w->whole < 2; w->whole++) w->bytes.low = 0; // hangs or open
}

void through_void(struct state *s) {
  void *any = s;
  unsigned *first = any;
  for (s->n = 0; s->n < 2; s->n++) *first = 0; // hangs or open
}

void by_memset(struct state *s) {
  for (s->n = 0; s->n < 2; s->n++) memset(s, 0, sizeof *s); // hangs or open
}

void by_a_copy(struct state *s) {
  struct state zero = {0};
  for (s->n = 0; s->n < 2; s->n++) *s = zero; // hangs or open
}

static void clear_next(int count, ...) {
  va_list rest;
  va_start(rest, count);
  *va_arg(rest, unsigned *) = 0;
  va_end(rest);
}

void by_a_variadic_call(void) {
  for (unsigned i = 0; i < 2; i++) clear_next(1, &i); // hangs or open
}

static unsigned counter;
static unsigned *const to_counter = &counter;

static void clear_counter(void) {
  for (int k = 0; k < 1; k++) *to_counter = 0; // ends
}

void through_a_constant_pointer(void) {
  for (counter = 0; counter < 2; counter++) clear_counter(); // hangs or open
}

static struct state global;
static unsigned *table[] = {&global.listed};

void through_a_table(void) {
  for (global.listed = 0; global.listed < 2; global.listed++) *table[0] = 0; // hangs or open
}

static void with_its_own_member(struct state *s, unsigned *p) {
  for (s->lent = 0; s->lent < 2; s->lent++) *p = 0; // hangs or open
}

void lends_a_member(struct state *s) { // function hangs or open
  with_its_own_member(s, &s->lent);
}

static unsigned *remembered;
static void remember(unsigned *p) { remembered = p; }

void through_what_a_callee_kept(struct state *s) {
  for (s->kept = 0; s->kept < 2; s->kept++) *remembered = 0; // hangs or open
}

static void with_its_own_array(struct state *s, unsigned *row) {
  for (s->row[1] = 0; s->row[1] < 2; s->row[1]++) row[1] = 0; // hangs or open
}

void sets_them_up(struct state *s) {
  remember(&s->kept);
  with_its_own_array(s, s->row);
}

unsigned timer(volatile unsigned *ticks) {
  unsigned first, second;
  do { // hangs or open
    first = *ticks;
    second = *ticks;
  } while (first != second);
  return first;
}

typedef volatile struct { int ticks; } device;
extern device *clock_chip;

void devices(unsigned *port) {
  while (clock_chip->ticks != clock_chip->ticks) {} // hangs or open
  while (*(volatile unsigned *)port != *(volatile unsigned *)port) {} // hangs or open
}

/* These look alike, and end. */

void another_member(struct state *s, unsigned *out) {
  for (s->other = 0; s->other < 9; s->other++) *out = s->n = 0; // ends
}

void another_variable(void) {
  unsigned i, j, *p = &j, *q = &i;
  for (i = 0; *q < 9; i++) *p = 0; // ends
}

void delay(volatile unsigned *port) {
  for (volatile int i = 0; i < 9; i++) *port = 0; // ends
}

static void advance(struct state *s) { s->n++; }

void another_object(struct state *given) {
  struct state mine = {0}, other = {0};
  while (mine.n < 9) { // ends
    other.n = given->n = 0;
    advance(&mine);
  }
}

/* These look like that, and do not. */

void perhaps_the_same_object(struct state *given, int which) {
  struct state mine = {0};
  if (which) given = &mine;
  while (mine.n < 9) { // hangs or open
    given->n = 0;
    advance(&mine);
  }
}

void the_same_object_from_memory(struct state **slot) {
  struct state mine = {0};
  *slot = &mine;
  while (mine.n < 9) { // hangs or open
    (*slot)->n = 0;
    advance(&mine);
  }
}

/* What one call gives away after the loop, the loop of the next call can write. */
static char *given;
static void keep(void *p) { for (int i = 0; i < 1; i++) given = p; } // ends

void member_given_later(struct state *s) {
  for (s->kept = 3; s->kept > 0; s->kept--) *given = 3; // hangs or open
  keep(&s->kept);
}
