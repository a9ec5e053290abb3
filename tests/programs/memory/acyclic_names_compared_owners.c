// expect: FALSE --entry walk
// says: t->head = head
// `s` and `t` share a site, and so do their lists. The one that is walked is that of `t`.
struct node { struct node *next; };
struct list { struct node *head; };

void walk(struct list *s, struct list *t) {
    if (s == t) return;
    for (struct node *at = t->head; at; at = at->next) ;
}
