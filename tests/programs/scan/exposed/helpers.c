struct box { int count, kept, row[2], *slot; };
extern int *other;

static void store(int *p) { other = p; }
void remember(int *p) { store(p); }
void clear_count(struct box *b) { b->count = 0; }
