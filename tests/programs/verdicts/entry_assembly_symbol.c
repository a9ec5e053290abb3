// expect: FALSE --entry f
// assembly in another function writes the flag by its name
static int flag;
void g(void) { __asm__("movl $1, flag(%%rip)" ::: "memory"); }
void f(void) { while (flag); }
