const char *last;

void __assert(const char *message) { last = message; }
