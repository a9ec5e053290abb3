// expect: FALSE --entry f
// another function of the file writes the table
static struct { int n[2]; } step = { { 1, 2 } };
void set(int k) { step.n[k] = 0; }
void f(int n) { while (n > 0) n -= step.n[n & 1]; }
