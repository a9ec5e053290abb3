// expect: NOT-TRUE --entry f
// a literal at file scope keeps what an earlier call wrote
static int *const busy = (int[]){ 0 };
void f(void) { while (*busy); *busy = 1; }
