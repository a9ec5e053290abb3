unsigned sum(unsigned n) { return n ? n + sum(n - 1) : 0; }
