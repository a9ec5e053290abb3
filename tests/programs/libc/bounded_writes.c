// expect: TRUE --modular
// These functions write nothing but their buffers.
#include <stdio.h>
#include <stdlib.h>
int rounds;
int main(void) {
    struct { char text[8]; int left; } s;
    char *line = 0;
    size_t size = 0;
    for (rounds = 0, s.left = 9; rounds < 9 || s.left > 0; rounds++, s.left--) {
        fgets(s.text, sizeof s.text, stdin);
        fread(s.text, 2, 4, stdin);
        snprintf(s.text, sizeof s.text, "%d", rounds);
        fwrite(s.text, 1, 8, stdout);
    }
    getline(&line, &size, stdin);
}
