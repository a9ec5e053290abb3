// expect: UNKNOWN -DCALL=atexit(spin)
// says: passed to atexit
// expect: UNKNOWN -DCALL=qsort(pair,2,1,spin)
// says: calls its comparator finitely often
// expect: TRUE -DCALL=qsort(pair,0,1,0)
int atexit(), qsort();
int spin() { for (;;) ; }
int main() {
    char pair[2];
    CALL;
}
