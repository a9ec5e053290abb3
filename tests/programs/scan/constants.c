/* A static variable that nothing changes has its value at a loop's head, wherever that is. */
void work(void);

static const unsigned shift = 6;
static int tunable = 4;
static const int none = 0;
int exported = 4;

void set(int value) { tunable = value; }

/* The stride is negative at first if `start` is, but it grows. */
void gallop(long at, long limit, int start) {
  int step = 1, count = start;
  while (at <= limit) { // ends
    at += step;
    step = count++ >> shift;
  }
}

void changed(void) {
  for (int i = 0; i < 9; i += tunable) work(); // ends-if: tunable >= 1
}

void changed_elsewhere(void) {
  for (int i = 0; i < 9; i += exported) work(); // hangs or open
}

void standing(void) {
  for (int i = 0; i < 9; i += none) {} // hangs
}

void changed_here(void) {
  static int step = 1;
  for (int i = 0; i < 9; i += step) step = 0; // hangs
}

const int replaceable __attribute__((weak)) = 1;
const volatile int status = 0;
static volatile int running = 0;

void by_a_weak_constant(void) {
  for (int i = 0; i < 9; i += replaceable) {} // ends-if: replaceable >= 1
}

void by_volatile_objects(void) {
  while (status) {} // hangs or open
  while (running) {} // hangs or open
}
