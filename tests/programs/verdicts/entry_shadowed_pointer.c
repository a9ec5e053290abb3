// expect: FALSE --entry f
// a parameter and a global of one name are two pointers
char *end;
static int before(char *q) { return q < end; }
void f(char *end) { while (before(end)); }
