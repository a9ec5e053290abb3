// expect: FALSE
// Escapes end with their own literal: this is a, 0, 1.
int main(void) { const char *p = "a\0" "1"; while (p[2] == '1'); }
