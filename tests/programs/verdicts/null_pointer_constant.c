// expect: TRUE --entry variable
// expect: FALSE --entry constant
// Only a constant expression makes a null pointer constant, which takes the other arm's type.
#define IS_CONSTANT(x) (sizeof(int) == sizeof(*(1 ? (void *)((long)(x) * 0) : (int *)8)))
enum { THREE = 3 };
void variable(int n) { while (IS_CONSTANT(n)) ; }
void constant(int n) { while (IS_CONSTANT(THREE + sizeof n)) ; }
