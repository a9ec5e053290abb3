struct reader { unsigned at, size; };
void advance(struct reader *r);
void f(struct reader *r) { while (r->at < r->size) advance(r); }
