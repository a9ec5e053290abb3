/* What the instrumented program and runtime.c share. */

struct witness_step {
  int place;
  long long value; /* the result of a call, or the outcome of a test */
  /* A macro hides the call that reads `offer`. With 1 the step is a later test; with 2, that call. */
  int hidden;
  long long offer;
};

/* Non-termination */
int witness_awaits(int place);
int witness_branch(int place, int outcome);
void witness_call(int place);
long long witness_value(int place);
void witness_recurs(int holds);

/* Termination */
void witness_begin(int line);
void witness_end(void);
void witness_count(void);

void witness_refute(const char *why);
