// expect: UNKNOWN -DSIZE=8 -DTHEN= --timeout 30
// says: every run has undefined behaviour: it would write past `a` at line 10
// expect: UNKNOWN -DSIZE=1000000 -DTHEN= --timeout 30
// says: every run has undefined behaviour: it would write past `a` at line 10
// expect: UNKNOWN -DSIZE=8 "-DTHEN=for (;;);" --timeout 30
// says: it would write past `a` at line 10
int a[SIZE];
int main(void) {
    for (int i = 0; i <= SIZE; i++)
        a[i] = 0;
    THEN
}
