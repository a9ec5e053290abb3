// expect: NOT-TRUE --entry counts
// expect: NOT-TRUE --entry calls
// expect: NOT-TRUE --entry lends
// expect: TRUE --entry other_shape
// says: only if the file takes its address
// The entry does not reach the code that installs the callbacks.
struct job { void (*run)(int); };
static int n;
static void (*hook)(void);
static void bump(void) { n++; }
static void spin(int on) { for (;;) ; }
void install(struct job *job) { hook = bump; job->run = spin; }
void counts(void) { for (n = 1; n > 0; hook()) n--; }
void calls(struct job *job) { job->run(1); }
void run(void (*)(void));
void lends(void) { for (n = 1; n > 0; run(hook)) n--; }
void other_shape(void (*visit)(int, int)) { for (n = 1; n > 0; visit(0, 0)) n--; }
