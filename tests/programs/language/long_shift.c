// expect: UNKNOWN
// says: it would shift by a negative count, or by the width of the type
// expect: UNKNOWN --signed-overflow wrap
/* On x86 a shift by 32 leaves the value as it is. */
int main() {
    for (int n = 0; 0x80000000u >> n; n++)
        ;
}
