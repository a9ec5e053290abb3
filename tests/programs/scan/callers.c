/* A static function ends if every caller meets its condition. */

static void stride(unsigned char step) { // function ends
  for (int i = 0; i < 9; i += step) {} // ends
}
void one(void) { stride(1); }
void two(void) { stride(2); }

static void one_bad_caller(unsigned char step) {
  for (int i = 0; i < 9; i += step) {} // hangs
}
void good(void) { one_bad_caller(1); }
static void relay(unsigned char step) { one_bad_caller(step); }
void bad(void) { // function hangs
  relay(1);
  relay(0);
}

static void handed_out(unsigned char step) {
  for (int i = 0; i < 9; i += step) {} // ends-if: step >= 1
}
void (*const handler)(unsigned char) = handed_out;
void direct(void) { handed_out(1); }

/* Its condition reads like a sentence, and is none. */
static void named_no(unsigned char no) {
  for (int i = 0; i < 9; i += no) {} // ends-if: no >= 1
}
void (*const other_handler)(unsigned char) = named_no;

static unsigned count;
static void reset(void) { count = 0; }
static void (*hook)(void);
void install(void) { hook = reset; }

void hooked(void) {
  install();
  for (count = 0; count < 2; count++) hook(); // hangs or open
}
