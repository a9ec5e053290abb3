// expect: TRUE --entry f
// a typedef can make a global constant
typedef const int fixed; fixed step = 1;
void f(int n) { while (n > 0) n -= step; }
