#include "shared.h"

unsigned exported;
static unsigned hidden;

void clear_hidden(void) { hidden = 0; }

void by_a_pointer_of_another_file(void) {
  for (exported = 0; exported < 2; exported++) clear_exported(); // hangs or open
}

void called_back(void) {
  for (hidden = 0; hidden < 2; hidden++) relay(); // hangs or open
}

void advancing(struct reader *r) { // function ends
  while (r->at < r->size) advance(r); // ends
}

void sometimes_advancing(struct reader *r) { // function hangs
  while (r->at < r->size) advance_if_odd(r); // hangs
}

void ping(unsigned n) { // function hangs
  pong(n);
}
