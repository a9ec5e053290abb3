struct box { int count, kept, row[2], *slot; };
int total, *other = &total;
void remember(int *);

void at_count(struct box *b) { other = b->slot = &b->count; }
void at_row(struct box *b) { b->slot = b->row; }
void at_kept(struct box *b) { remember(&b->kept); }
