struct node { struct node *next; };
void walk(struct node *p) { while (p) p = p->next; }
