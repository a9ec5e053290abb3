#include "shared.h"

unsigned *to_exported = &exported;

void clear_exported(void) {
  for (int k = 0; k < 1; k++) *to_exported = 0; // ends
}

void relay(void) { clear_hidden(); }
void advance(struct reader *r) { r->at++; }
void advance_if_odd(struct reader *r) { r->at += r->size % 2; }

void pong(unsigned n) { // function hangs
  if (n) ping(n);
}
