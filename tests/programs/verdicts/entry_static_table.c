// expect: TRUE --entry f
// a static table that the file only reads keeps its values
static int step[2] = { 1, 2 };
void f(int n) { while (n > 0) n -= step[1]; }
