/* The library's function of this name would end the run. */
void __assert(const char *);

static void fault(void) { __assert("bad"); }

void run(int x) {
  while (x) fault(); // hangs or open
}
