// expect: FALSE
// a constant beyond int has the type of its enum
enum { A = -1, B = 0x80000000 };
int main(void) { while (sizeof(B) == 8); }
