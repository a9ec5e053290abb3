#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static int sign(int n) { return (n > 0) - (n < 0); }
static long at(const char *found, const char *text) { return found ? found - text : -1; }

void run(void) {
    for (int c = -1; c < 130; c++) {
        note(!isalnum(c) + 2 * !isalpha(c) + 4 * !isblank(c) + 8 * !iscntrl(c));
        note(!isdigit(c) + 2 * !isgraph(c) + 4 * !islower(c) + 8 * !isprint(c));
        note(!ispunct(c) + 2 * !isspace(c) + 4 * !isupper(c) + 8 * !isxdigit(c));
        note(tolower(c)), note(toupper(c)), note(abs(c - 9));
    }
    const char *words[] = {"", "a", "abab\377c", "ab", "ca"};
    for (int i = 0; i < 25; i++) {
        const char *s = words[i / 5], *t = words[i % 5];
        char buffer[24], *copy = strdup(s);
        note(strlen(copy)), note(strnlen(s, 2)), note(strspn(s, t)), note(strcspn(s, t));
        note(at(strstr(s, t), s)), note(at(strpbrk(s, t), s)), note(at(strchr(s, *t), s));
        note(at(strrchr(s, *t), s)), note(at(memchr(s, *t, strlen(s)), s));
        note(sign(strcmp(copy, t))), note(sign(strncmp(s, t, 2))), note(sign(memcmp(s, t, 1)));
        memset(buffer, '.', sizeof buffer);
        strncpy(buffer, s, 8);
        strncat(strcat(buffer, t), s, 3);
        memmove(buffer + 1, buffer, 5);
        memcpy(buffer + 16, t, strlen(t));
        for (int k = 0; k < 24; k++)
            note(buffer[k]);
        free(copy);
    }
}
