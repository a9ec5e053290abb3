"""The string functions as contracts in C, for the modular translation. They have no loops.

A contract guesses where the real function stops, and keeps the guesses that fit what is known of
that place. The real place always fits, and a contract reads no byte that the function may not.
To read the byte at a guess is what bounds it by the end of the object.
"""

_CONTRACTS = {
    "strlen": """size_t f(char *s) { size_t n = ANY; char first = *s, at = s[n];
        HOLDS(!at && (!n || first)); return n; }""",
    "strnlen": """size_t f(char *s, size_t most) { size_t n = ANY;
        HOLDS(n <= most); if (n < most) HOLDS(!s[n]);
        if (n) { HOLDS(*s); HOLDS((s + n)[-1]); } return n; }""",
    "stpcpy": """char *f(char *d, char *s) { size_t n = __builtin_strlen(s); char first = *s;
        SCRAMBLE(d, n); *d = first; d[n] = 0; return d + n; }""",
    "strcpy": "char *f(char *d, char *s) { __builtin_stpcpy(d, s); return d; }",
    "strncpy": """char *f(char *d, char *s, size_t n) {
        if (n) { char first = *s; SCRAMBLE(d, n); *d = first; } return d; }""",
    "strcat": """char *f(char *d, char *s) {
        __builtin_stpcpy(d + __builtin_strlen(d), s); return d; }""",
    "strncat": """char *f(char *d, char *s, size_t most) {
        char *e = d + __builtin_strlen(d); size_t n = __builtin_strnlen(s, most);
        SCRAMBLE(e, n); e[n] = 0; return d; }""",
    "strdup": """char *f(char *s) { size_t n = __builtin_strlen(s);
        char *d = __builtin_malloc(n + 1); SCRAMBLE(d, n); *d = *s; d[n] = 0; return d; }""",
    "strndup": """char *f(char *s, size_t most) { size_t n = __builtin_strnlen(s, most);
        char *d = __builtin_malloc(n + 1); SCRAMBLE(d, n); d[n] = 0; return d; }""",
    "strchrnul": """char *f(char *s, int c) {
        size_t k = ANY; char x = c, first = *s, at = s[k];
        HOLDS((at == x || !at) && (!k || (first && first != x))); return s + k; }""",
    "strchr": """char *f(char *s, int c) {
        char *e = __builtin_strchrnul(s, c); if (*e == (char)c) return e; return 0; }""",
    "strrchr": """char *f(char *s, int c) { size_t k = ANY; char x = c, first = *s;
        if (x && first != x && ANY) return 0;
        HOLDS(s[k] == x && (!k || first)); return s + k; }""",
    "memchr": """void *f(char *s, int c, size_t n) { size_t k = ANY; char x = c;
        if (!n) return 0; char first = *s; if (first != x && ANY) return 0;
        HOLDS(k < n); HOLDS(s[k] == x && (!k || first != x)); return s + k; }""",
    "memrchr": """void *f(char *s, int c, size_t n) { size_t k = ANY;
        if (ANY) return 0; HOLDS(k < n); HOLDS(s[k] == (char)c); return s + k; }""",
    "strspn": """size_t f(char *s, char *set) {
        size_t k = ANY; char first = *s, at = s[k];
        char member = *set;
        HOLDS((!at || at != member) && (!k || (first && member))); return k; }""",
    "strcspn": """size_t f(char *s, char *set) {
        size_t k = ANY; char first = *s, at = s[k];
        char member = *set;
        HOLDS((!at || member) && (!k || (first && first != member))); return k; }""",
    "strpbrk": """char *f(char *s, char *set) {
        s += __builtin_strcspn(s, set); if (*s) return s; return 0; }""",
    "strstr": """char *f(char *s, char *t) { size_t k = ANY; char first = *s, sought = *t;
        if (!sought) return s; if (!first || ANY) return 0;
        HOLDS(s[k] == sought); return s + k; }""",
    "strcmp": """int f(unsigned char *a, unsigned char *b) {
        if (*a != *b || !*a) return *a - *b; return ANY ? 0 : ANY ? 1 : -1; }""",
    "strncmp": """int f(unsigned char *a, unsigned char *b, size_t n) { if (!n) return 0;
        if (*a != *b || !*a || n == 1) return *a - *b; return ANY ? 0 : ANY ? 1 : -1; }""",
    "memcmp": """int f(unsigned char *a, unsigned char *b, size_t n) { if (!n) return 0;
        if (*a != *b || n == 1) return *a - *b; return ANY ? 0 : ANY ? 1 : -1; }""",
    "strcasecmp": """int f(unsigned char *a, unsigned char *b) {
        if (!*a || !*b) return *a - *b; return ANY ? 0 : ANY ? 1 : -1; }""",
    "strncasecmp": """int f(unsigned char *a, unsigned char *b, size_t n) { if (!n) return 0;
        if (!*a || !*b) return *a - *b; return ANY ? 0 : ANY ? 1 : -1; }""",
}
_MACROS = {
    "size_t": "unsigned long",
    "ANY": "__builtin_any()",
    "HOLDS": "__builtin_holds",
    "SCRAMBLE": "__builtin_scramble",
}


def contract(name: str) -> str:
    source = _CONTRACTS[name]
    for macro, text in _MACROS.items():
        source = source.replace(macro, text)
    return source
