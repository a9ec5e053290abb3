// expect: FALSE --engine recurrent
// The scan stalls only on one sequence of characters, which a long loop has read.
extern char __VERIFIER_nondet_char(void);

int main(void) {
    char text[150];
    for (int i = 0; i < 149; i++)
        text[i] = __VERIFIER_nondet_char();
    text[149] = 0;
    for (char *p = text; *p;)
        if (p[0] != '<' || p[1] != '!' || p[2] != '-')
            p++;
    return 0;
}
