// expect: TRUE --entry drain -DTARGET=other
// expect: NOT-TRUE --entry drain -DTARGET=level
int level, other;
void drain(int *p) { while (level > 0) { level--; *p = 10; } }
int main() { level = 1; drain(&TARGET); }
