// expect: NOT-TRUE
// a declaration in a block makes the symbol weak
int main(void) { extern int opt __attribute__((weak)); while (!&opt); }
