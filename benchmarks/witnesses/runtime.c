/* Drives an instrumented program, and writes one line about it to the descriptor WITNESS_FD.

   A lasso is followed once. A witness of termination is tested on seeded runs, each in a child.
   The program is compiled so that a signed overflow raises SIGILL. */

#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runtime.h"

enum { STEPS = 1000000, RUNS = 240, FEW_RUNS = 24, VISITS = 20000, ENOUGH = 300000 };

extern const int witness_is_lasso;
extern const int witness_is_graph __attribute__((weak));
extern const int witness_stem __attribute__((weak));
extern const int witness_length __attribute__((weak));
extern const struct witness_step witness_steps[] __attribute__((weak));

static struct { long pairs; int is_refuted; } *shared;
static int claim; /* the line of the one that is being evaluated */
static long visits;
static unsigned long long seed;
static int spread;

static int next, calling, is_at_head;
static long rounds, passed, open_inputs;

static void finish(const char *ending, const char *why) {
  long count = witness_is_lasso ? open_inputs : shared->pairs;
  int where = witness_is_lasso ? next : claim;
  dprintf(atoi(getenv("WITNESS_FD")), "%s %ld %d %s\n", ending, count, where, why);
  _exit(0);
}

void witness_refute(const char *why) {
  shared->is_refuted = 1;
  finish("refuted", why);
}

/* ---- A lasso ---- */

static void advance(void) {
  if (++next == witness_length) {
    next = witness_stem;
    rounds++;
  }
  is_at_head = next == witness_stem;
  if (next >= witness_stem && ++passed >= STEPS && rounds >= 3) finish("passed", "");
}

int witness_awaits(int place) { return witness_steps[next].place == place; }

/* A waypoint must hold when its place is reached. An edge that does not match is passed over. */
int witness_branch(int place, int outcome) {
  is_at_head = 0;
  if (witness_awaits(place) && witness_steps[next].value == outcome) advance();
  else if (witness_awaits(place) && !witness_is_graph) witness_refute("the run contradicts it");
  return outcome;
}

void witness_call(int place) { calling = place; }

long long witness_value(int place) {
  const struct witness_step *step = &witness_steps[next];
  if (witness_awaits(place) || step->hidden == 2) {
    advance();
    return step->value;
  }
  if (step->hidden) return step->offer;
  open_inputs += next >= witness_stem && rounds > 0;
  return 0;
}

void witness_recurs(int holds) {
  if (is_at_head && !holds) witness_refute("the run leaves the recurrent set");
}

static void on_exit_of_lasso(void) { witness_refute("the run ends"); }

static void on_signal_of_lasso(int number) {
  if (number == SIGILL) finish("overflowed", "");
  /* Recursion without end takes all of the stack, and a long cycle all of the time. */
  if (number != SIGABRT && number != SIGFPE && rounds >= (number == SIGSEGV ? 10000 : 3))
    finish("passed", "");
  witness_refute(number == SIGVTALRM ? "the run does not get there" : "the run is killed");
}

/* ---- Invariants ---- */

void witness_begin(int line) { claim = line; }
void witness_count(void) { shared->pairs++; }

void witness_end(void) {
  claim = 0;
  if (++visits > VISITS) _exit(0);
}

/* The claims are about runs without undefined behaviour, and may have none of their own. */
static void on_signal_of_test(int number) {
  if (claim && number != SIGVTALRM) witness_refute("a claim cannot be evaluated");
  _exit(0);
}

static long long draw(void) {
  static const int sizes[] = {1, 2, 3, 5, 12, 40, 150, 3000};
  seed = seed * 6364136223846793005ULL + 1442695040888963407ULL;
  unsigned bits = seed >> 33;
  int size = sizes[spread % 3 == 2 ? bits >> 24 & 7 : spread / 3 % 8];
  return (long long)(bits % (size + 1 + size * (spread % 3 > 0))) - size * (spread % 3 > 0) / 2;
}

/* Uninitialised memory is an input too. */
static void scribble(void) {
  volatile int stack[4096];
  for (int i = 0; i < 4096; i++) stack[i] = draw() * (spread & 8 ? 0x01010101 : 1);
  mallopt(M_PERTURB, spread % 4 ? spread : 0);
}

/* ---- Both ---- */

/* The linker lets this stand for each nondet function that has no body. */
long long witness_input(void) {
  int place = calling;
  calling = 0;
  return witness_is_lasso ? witness_value(place) : draw();
}

#define WEAK __attribute__((weak))
WEAK float __VERIFIER_nondet_float(void) { return witness_input(); }
WEAK double __VERIFIER_nondet_double(void) { return witness_input(); }
WEAK _Bool __VERIFIER_nondet_bool(void) { return witness_input() & 1; }
WEAK _Bool __VERIFIER_nondet__Bool(void) { return witness_input() & 1; }
WEAK void *__VERIFIER_nondet_pointer(void) { return 0; }
WEAK void __VERIFIER_error(void) { exit(0); }
WEAK void __VERIFIER_assume(int holds) { if (!holds) exit(0); }

static void watch(void (*handler)(int), long milliseconds) {
  static char stack[1 << 16];
  static const int numbers[] = {SIGILL, SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGVTALRM};
  sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, 0);
  for (unsigned i = 0; i < sizeof numbers / sizeof *numbers; i++)
    sigaction(numbers[i], &(struct sigaction){.sa_handler = handler, .sa_flags = SA_ONSTACK}, 0);
  struct itimerval limit = {.it_value = {milliseconds / 1000, milliseconds % 1000 * 1000}};
  setitimer(ITIMER_VIRTUAL, &limit, 0);
}

__attribute__((constructor)) static void drive(void) {
  shared = mmap(0, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (witness_is_lasso) {
    atexit(on_exit_of_lasso);
    watch(on_signal_of_lasso, 2000);
    return;
  }
  for (int run = 0; run < (shared->pairs > ENOUGH ? FEW_RUNS : RUNS); run++) {
    if (fork() == 0) {
      seed = spread = run;
      watch(on_signal_of_test, 20);
      scribble();
      return;
    }
    wait(0);
    if (shared->is_refuted) _exit(0);
  }
  finish("passed", "");
}
