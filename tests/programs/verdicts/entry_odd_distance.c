// expect: FALSE --entry f
// two pointers lie at any distance, whatever steps the program takes
void f(char *p, char *end) { while (end - (p + 2) == 1); }
