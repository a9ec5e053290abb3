// expect: TRUE
// expect: UNKNOWN --signed-overflow wrap --timeout 1
/* On x86 a shift by 32 leaves the value as it is. */
int main() {
    for (int n = 0; 0x80000000u >> n; n++)
        ;
}
