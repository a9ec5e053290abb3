// expect: TRUE
int main(void) { for (double d = 0; d < 1000000; d += 0.1); }
