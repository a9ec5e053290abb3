// expect: NOT-FALSE
// this is the program's own function, which may write a global
int pending = 1;
void log(const char *);
int main(void) { while (pending) log("x"); }
