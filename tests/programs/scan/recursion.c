int sum(int n) { // function ends
  return n <= 0 ? 0 : n + sum(n - 1);
}

int odd(unsigned n);
int even(unsigned n) { // function ends
  return n == 0 || odd(n - 1);
}
int odd(unsigned n) { // function ends
  return n != 0 && even(n - 1);
}

void second_call(unsigned n) { // function hangs
  if (n == 0) return;
  second_call(n - 1);
  second_call(n);
}

void through_a_pointer(unsigned n) { // function hangs or open
  void (*self)(unsigned) = through_a_pointer;
  if (n) self(n);
}

/* `step >= 1` is enough for the loop of one call, and not for the calls below it. */
static void shrinking(int depth, unsigned char step) { // function hangs or open
  for (int i = 0; i < 9; i += step) {} // ends-if: step >= 1
  if (depth > 0) shrinking(depth - 1, step - 1);
}
void (*const handler)(int, unsigned char) = shrinking;

struct tree { struct tree *left, *right; };

int size(const struct tree *t) { // function ends-if
  return t ? size(t->left) + size(t->right) + 1 : 0;
}
