// expect: TRUE --entry f --engine trees
// says: n + 1  if n >= 1
// never says: tmp +
int f(int n) { if (n <= 0) return 0; return f(n - 1); }
