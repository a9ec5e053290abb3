struct node { struct node *next; int value; };

static int length(const struct node *p) {
  int n = 0;
  for (; p; p = p->next) n++; // ends-if: the list from `p` by `next` is acyclic
  return n;
}

int given(struct node *p) { // function ends-if
  return length(p);
}

int passes_a_ring(void) { // function hangs
  struct node only;
  only.next = &only;
  return length(&only);
}

void closes_a_ring(struct node *n) {
  n->next = n;
  for (struct node *p = n; p; p = p->next) {} // hangs
}

void relinks(struct node *p) {
  for (; p; p = p->next) p->next = p; // hangs or open
}

void forgets_to_advance(struct node *p) {
  while (p) // hangs
    if (p->value) p = p->next;
}

struct node *reversed(struct node *p) {
  struct node *done = 0;
  while (p) { // ends-if: the list from `p` by `next` is acyclic
    struct node *next = p->next;
    p->next = done;
    done = p;
    p = next;
  }
  return done;
}

void round_a_ring(struct node *head) {
  struct node *p = head->next;
  for (; p != head; p = p->next) {} // ends-if: the list from `head->next` by `next` leads to `head`
}

void from_its_head(struct node *head) {
  struct node *p = head;
  do p = p->next; // ends-if: the list from `head` by `next` leads to `head`
  while (p != head);
}

void past_its_head(struct node *head) {
  for (struct node *p = head->next; p != head || p->value; p = p->next) {} // hangs or open
}
