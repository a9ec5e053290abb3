#include <setjmp.h>
#include <stdlib.h>

void back(unsigned n) {
again: // ends
  if (n-- > 1) goto again;
}

void restart(int wanted) {
again: // hangs
  for (int i = 0; i < 3; i++) // ends
    if (wanted) goto again;
}

void out_and_in(void) {
  unsigned i = 0;
  while (i < 2) { // hangs
    goto aside;
  resume:
    i++;
  }
  return;
aside:
  i = 0;
  goto resume;
}

void into_the_middle(int n, int skip) {
  if (skip) goto middle;
  while (n > 0) { // ends
    n--;
  middle:
    n--;
  }
}

void duff(char *to, int count) {
  int n = (count + 1) / 2;
  switch (count % 2) {
  case 0:
    do { // ends
      *to = 0;
    case 1:
      *to = 1;
    } while (--n > 0);
  }
}

void continued(unsigned n, int skip) {
  while (n > 0) { // hangs
    switch (skip) {
    case 1: continue;
    default: break;
    }
    n--;
  }
}

void grouped(int stay) { // function hangs
  do {
  inside: // hangs
    if (stay) goto inside;
  } while (0);
}

void nested(int stay) {
  for (int i = 0; i < 3; i++) // open: an inner loop
    while (stay) {} // hangs
}

static void stay(void) {
  for (;;) {} // hangs
}

void calls_what_stays(void) { // function hangs
  for (int i = 0; i < 3; i++) stay(); // ends
}

void gives_up(int n) { // function ends
  while (n) abort(); // ends
}

static jmp_buf start;
static void jump(void) { longjmp(start, 1); }

void without_a_loop(void) { // function hangs or open
  setjmp(start);
  jump();
}

void past_the_counter(void) {
  setjmp(start);
  for (int i = 0; i < 3; i++) jump(); // hangs or open
}

int interpret(const unsigned char *code) {
  static const void *const handlers[] = {&&again, &&stop};
  for (;;) { // open: an inner loop
    goto *handlers[*code & 1];
  again: // hangs
    goto *handlers[*code & 1];
  stop:
    return 0;
  }
}

/* The cycle through `second` does not pass `first`, and has no entry of its own. */
void dispatch(int n) {
  static void *const targets[] = {&&first, &&second};
first: // hangs or open
  if (n-- <= 0) return;
  goto *targets[n & 1];
second:
  goto *targets[1];
}

/* A run that stays among the handlers stays in the `for`, whose head it never passes again. */
void machine(const unsigned char *code, int calls) {
  static void *const handlers[] = {&&idle, &&call};
start: // hangs or open
  if (calls-- <= 0) return;
  for (;;) { // open: an inner loop
    goto *handlers[*code & 1];
  idle: // hangs or open
    goto *handlers[*code & 1];
  call:
    goto start;
  }
}
