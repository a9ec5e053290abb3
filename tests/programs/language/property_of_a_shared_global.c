// expect: TRUE --recurrence "ready == 1" -DSTORAGE=static
// expect: NOT-TRUE --recurrence "ready == 1" -DSTORAGE=
STORAGE int ready = 1;
void outside(void);
int main() { for (;;) outside(); }
