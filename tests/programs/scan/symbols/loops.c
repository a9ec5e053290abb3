/* The linker joins names that the text keeps apart. */
inline unsigned step(void) { return 1; }
static int count;
extern int second;
void reset(void) __asm__("symbol");
void reset(void) { count = 0; }
void call(void), clear(void);

void replaced(void) {
  for (unsigned i = 0; i < 2; i += step()) {} // hangs or open
}

void by_a_label(void) {
  for (count = 0; count < 2; count++) call(); // hangs or open
}

void by_an_alias(void) {
  for (second = 0; second < 2; second++) clear(); // hangs or open
}
