// expect: NOT-TRUE --entry unchecked
// expect: NOT-TRUE --entry compared
// expect: TRUE --entry elsewhere
// Earlier calls may have moved the cursor to any element.
static char buffer[16], *cursor = buffer, apart[16];
void advance(void) { cursor++; }
void unchecked(void) { for (buffer[1] = 3; buffer[1] > 0; buffer[1]--) *cursor = 3; }
void compared(void *p) {
    if ((char *)p >= buffer && (char *)p < buffer + 16)
        for (buffer[1] = 3; buffer[1] > 0; buffer[1]--) *(char *)p = 3;
}
void elsewhere(void) { for (apart[1] = 3; apart[1] > 0; apart[1]--) *cursor = 3; }
