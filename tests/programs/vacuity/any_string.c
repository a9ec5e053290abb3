// expect: TRUE
// says: otherwise it would read past `text` at line 7
// A string that may hold a zero can be left by a defined run.
int main(void) {
    char text[4096];
    char *p = text;
    while (*p) p++;
}
