// expect: NOT-FALSE --signed-overflow wrap -DDIVISOR=-1
// expect: FALSE --signed-overflow wrap -DDIVISOR=-2
int main() { int x = -2147483647 - 1, y = DIVISOR; x /= y; for (;;) ; }
