/* A condition names a pointer as it is when the loop is entered. */
struct node { struct node *next; };

void walk(struct node *head, struct node *other) {
  struct node *at = head;
  head = other;
  while (at) at = at->next; // ends-if: the list from `at` by `next` is acyclic
}
