struct reader { unsigned at, size; };
void advance(struct reader *r) { r->at++; }
