// expect: TRUE -DSTORAGE=static
// expect: NOT-TRUE -DSTORAGE=
static int busy;
STORAGE int *const status = &busy;
void outside(void);
int main() { outside(); while (*status) ; }
