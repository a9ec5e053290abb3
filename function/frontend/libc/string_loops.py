"""The string functions as loops in C, which are exact."""

# `long` counters are free of unsigned wrap-around.
LOOPS = {
    "strlen": "unsigned long f(char *s) { long n = 0; while (s[n]) n++; return n; }",
    "strnlen": """unsigned long f(char *s, unsigned long n) {
        long i = 0; while (i < n && s[i]) i++; return i; }""",
    "strcpy": "char *f(char *d, char *s) { for (long i = 0; (d[i] = s[i]); i++); return d; }",
    "strncpy": """char *f(char *d, char *s, unsigned long n) {
        long i = 0; for (; i < n && s[i]; i++) d[i] = s[i]; for (; i < n; i++) d[i] = 0;
        return d; }""",
    "strcat": """char *f(char *d, char *s) {
        char *e = d; while (*e) e++; for (long i = 0; (e[i] = s[i]); i++); return d; }""",
    "strchr": """char *f(char *s, int c) {
        for (; *s != (char)c; s++) if (!*s) return 0; return s; }""",
    "strrchr": """char *f(char *s, int c) {
        char *r = 0; do if (*s == (char)c) r = s; while (*s++); return r; }""",
    "memchr": """void *f(char *s, int c, unsigned long n) {
        for (long i = 0; i < n; i++) if (s[i] == (char)c) return s + i; return 0; }""",
    "strcmp": """int f(unsigned char *a, unsigned char *b) {
        long i = 0; while (a[i] && a[i] == b[i]) i++; return a[i] - b[i]; }""",
    "strncmp": """int f(unsigned char *a, unsigned char *b, unsigned long n) {
        for (long i = 0; i < n; i++) if (!a[i] || a[i] != b[i]) return a[i] - b[i]; return 0; }""",
    "memcmp": """int f(unsigned char *a, unsigned char *b, unsigned long n) {
        for (long i = 0; i < n; i++) if (a[i] != b[i]) return a[i] - b[i]; return 0; }""",
    "strncat": """char *f(char *d, char *s, unsigned long n) {
        char *e = d; while (*e) e++;
        for (long i = 0; i < n && s[i]; i++) *e++ = s[i]; *e = 0; return d; }""",
    "strspn": """unsigned long f(char *s, char *set) { for (long n = 0;; n++) {
        char *c = set; while (*c && *c != s[n]) c++; if (!*c) return n; } }""",
    "strcspn": """unsigned long f(char *s, char *set) { for (long n = 0;; n++) {
        char *c = set; while (*c && *c != s[n]) c++; if (*c == s[n]) return n; } }""",
    "strpbrk": """char *f(char *s, char *set) {
        for (; *s; s++) for (char *c = set; *c; c++) if (*c == *s) return s; return 0; }""",
    "strstr": """char *f(char *s, char *t) { for (;; s++) {
        long i = 0; while (t[i] && s[i] == t[i]) i++;
        if (!t[i]) return s; if (!*s) return 0; } }""",
    "strdup": """char *f(char *s) {
        long n = 0; while (s[n]) n++; char *d = __builtin_malloc(n + 1);
        for (; n >= 0; n--) d[n] = s[n]; return d; }""",
    "memcpy": """void *f(char *d, char *s, unsigned long n) {
        for (long i = 0; i < n; i++) d[i] = s[i]; return d; }""",
    "strndup": """char *f(char *s, unsigned long most) {
        long n = 0; while (n < most && s[n]) n++; char *d = __builtin_malloc(n + 1);
        for (d[n] = 0; n > 0; n--) d[n - 1] = s[n - 1]; return d; }""",
    "stpcpy": "char *f(char *d, char *s) { while ((*d = *s)) d++, s++; return d; }",
    "strchrnul": "char *f(char *s, int c) { while (*s && *s != (char)c) s++; return s; }",
    "memrchr": """void *f(char *s, int c, unsigned long n) {
        while (n > 0) if (s[--n] == (char)c) return s + n; return 0; }""",
    "strcasecmp": """int f(unsigned char *a, unsigned char *b) { for (long i = 0;; i++) {
        int d = __builtin_tolower(a[i]) - __builtin_tolower(b[i]); if (d || !a[i]) return d; } }""",
    "strncasecmp": """int f(unsigned char *a, unsigned char *b, unsigned long n) {
        for (long i = 0; i < n; i++) {
            int d = __builtin_tolower(a[i]) - __builtin_tolower(b[i]); if (d || !a[i]) return d; }
        return 0; }""",
}
