// expect: NOT-TRUE
// a declaration in a block renames the symbol
void run_v2(void) { for (;;); }
int main(void) { void run(void) __asm__("run_v2"); run(); }
