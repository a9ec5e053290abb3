// expect: NOT-TRUE
// the linker may give these names to the ends of one table
extern int start[], stop[];
int main(void) { int n = 0; for (int *p = start; p != stop; p++) if (++n > 3) return 0; for (;;); }
