typedef unsigned char number;
enum { STEP = 0 };
struct pair { char a, b; };
static unsigned size = 0;
static unsigned step(void) { return STEP; }

unsigned other_step(void) { return step(); }
unsigned other_size(void) { return size; }
unsigned narrowed(unsigned n) { return (number)n; }
unsigned width(void) { return sizeof(struct pair); }
unsigned replaced(void) { return 0; }

void spin(void) {
  for (;;) {} // hangs
}
void nickname(void) __attribute__((alias("spin")));
