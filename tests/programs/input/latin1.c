// expect: FALSE
// A Latin-1 byte in a literal stays one byte.
int main(void) { while (sizeof("é") == 2); }
