void text(const char *s) { while (*s) s++; }
