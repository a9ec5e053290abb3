/* Only the other file makes the pointers that lead to these counters. */
#include <string.h>

struct box { int count, kept, row[2], *slot; };
extern int total, *other;
void clear_count(struct box *);

void member(struct box *b) {
  for (b->count = 0; b->count < 2; b->count++) *b->slot = 0; // hangs or open
}

void element(struct box *b) {
  for (b->row[0] = 0; b->row[0] < 2; b->row[0]++) *b->slot = 0; // hangs or open
}

void global(void) {
  for (total = 0; total < 2; total++) *other = 0; // hangs or open
}

void by_memset(void) {
  for (total = 0; total < 2; total++) memset(other, 0, sizeof *other); // hangs or open
}

void by_a_callee(struct box *b) {
  for (*other = 0; *other < 2; ++*other) clear_count(b); // hangs or open
}

void kept(struct box *b) {
  for (b->kept = 0; b->kept < 2; b->kept++) *other = 0; // hangs or open
}

static int table[2];
int *cursor = table;

void array(void) {
  for (table[0] = 0; table[0] < 2; table[0]++) *cursor = 0; // hangs or open
}

void two_members(struct box *b) {
  for (b->count = 0; b->count < 2; b->count++) b->kept = 0; // ends
}
