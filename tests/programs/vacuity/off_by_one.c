// expect: UNKNOWN -DSIZE=8 -DTHEN=
// says: every run has undefined behaviour: it would write past `a` at line 12
// expect: UNKNOWN -DSIZE=1000000 -DTHEN=
// says: every run has undefined behaviour: it would write past `a` at line 12
// expect: UNKNOWN -DSIZE=8 "-DTHEN=for (;;);"
// says: it would write past `a` at line 12
// expect: UNKNOWN -DSIZE=1000000 "-DTHEN=for (;;);"
// says: it would write past `a` at line 12
int a[SIZE];
int main(void) {
    for (int i = 0; i <= SIZE; i++)
        a[i] = 0;
    THEN
}
