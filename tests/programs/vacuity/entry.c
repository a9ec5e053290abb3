// expect: UNKNOWN --entry spill --timeout 30
// says: staying in the loop at line 7 in spill
// expect: TRUE --entry fill
// says: otherwise it would write past `copy` at line 11
void spill(const int *from) {
    int copy[16];
    for (int i = 0;; i++) copy[i] = from[i];
}
void fill(const int *from) {
    int copy[16];
    for (int i = 0; from[i] != 12345; i++) copy[i] = from[i];
}
