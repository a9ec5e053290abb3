// expect: UNKNOWN -DCALL=atexit(spin)
// expect: UNKNOWN -DCALL=qsort(pair,2,1,spin)
// expect: TRUE -DCALL=qsort(pair,0,1,0)
int atexit(), qsort();
int spin() { for (;;) ; }
int main() {
    char pair[2];
    CALL;
}
