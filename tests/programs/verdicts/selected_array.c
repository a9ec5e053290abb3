// expect: FALSE
// a selection stands for the array itself, which does not decay
int a[5];
int main(void) { while (sizeof(__builtin_choose_expr(1, a, 0)) == 20 && sizeof(_Generic(1, int: a)) == 20); }
