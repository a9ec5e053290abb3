/* Each of these names means something else in second.c. */
typedef unsigned number;
enum { STEP = 1 };
struct pair { unsigned a, b; };
static unsigned size = 1;
static unsigned step(void) { return STEP; }

unsigned other_step(void), other_size(void), narrowed(unsigned), width(void);

void own(void) {
  for (number i = 0; i < 300; i += step() * size) {} // ends
}

void by_its_function(void) {
  for (unsigned i = 0; i < 2; i += other_step()) {} // hangs
}

void by_its_variable(void) {
  for (unsigned i = 0; i < 2; i += other_size()) {} // hangs
}

void by_its_type(void) {
  for (unsigned i = 255; i < 256; i = narrowed(i + 1) + 255) {} // hangs
}

void by_its_struct(void) {
  while (width() != sizeof(struct pair)) {} // hangs
}

__attribute__((weak)) unsigned replaced(void) { return 1; }

void by_a_weak_function(void) {
  for (unsigned i = 0; i < 2; i += replaced()) {} // hangs or open
}

void nickname(void);
void by_an_alias(void) { // function open: an unclear call
  nickname();
}
