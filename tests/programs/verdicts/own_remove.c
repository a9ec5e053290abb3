// expect: NOT-FALSE --entry f
// this is the program's own function, which may write the list
struct list { int n; };
int remove(struct list *);
void f(struct list *l) { while (l->n) remove(l); }
