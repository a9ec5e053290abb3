// expect: FALSE --entry f
// another function of the file gives a row away
static int step[2][2] = { { 1, 2 }, { 1, 2 } };
int *row(void) { return step[0]; }
void f(int n) { while (n > 0) n -= step[0][n & 1]; }
