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

void visit(struct node *n);

void visited(struct node *p) {
  for (; p; p = p->next) visit(p); // ends-if: the list from `p` by `next` is acyclic, and is not relinked by `visit()`
}

void swept(struct node **link) {
  struct node *p;
  while ((p = *link)) { // ends-if: the list from `link` by `next` is acyclic, and is not relinked by `visit()`
    if (p->value) {
      link = &p->next;
    } else {
      *link = p->next;
      visit(p);
    }
  }
}

struct node *fresh(void);

/* A store that names the link is never taken on trust. */
void grows(struct node *p, struct node *last) {
  for (; p; p = p->next) last = last->next = fresh(); // hangs or open
}

static void by_its_first_bytes(struct node *p) {
  while (p) { // hangs or open
    p->next = p;
    p = *(struct node **)p;
  }
}

void (*const walker)(struct node *) = by_its_first_bytes;

struct bucket { struct bucket *next; int size; int *items; };
void touch_item(struct bucket *owner, int *item);

void each_item(struct bucket *b) {
  for (; b; b = b->next) // ends-if: the list from `b` by `next` is acyclic, and is not relinked by `touch_item()`
    for (int i = 0, size = b->size; i < size; i++) touch_item(b, b->items + i); // ends
}
