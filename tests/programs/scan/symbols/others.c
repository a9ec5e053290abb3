int first;
extern int second __attribute__((alias("first")));
void symbol(void);

unsigned step(void) { return 0; }
void call(void) { symbol(); }
void clear(void) { first = 0; }
