// expect: FALSE --entry literals
// expect: FALSE --entry promoted
// Equal literals are one object however they are spelt. A bit-field that fits becomes an int.
struct wide { long long bits : 32; };
void literals(void) { const char *a = "ab", *b = "\141b"; while (a == b) ; }
void promoted(void) { struct wide w = {0}; while (sizeof(w.bits + 0) == 4) ; }
