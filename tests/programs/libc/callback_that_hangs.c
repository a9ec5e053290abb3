// expect: not TRUE
// The function without a body may call what it is given.
void each(void (*visit)(int));
static void visit(int n) { while (n == 7) ; }
int main(void) { each(visit); }
