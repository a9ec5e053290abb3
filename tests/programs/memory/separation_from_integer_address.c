// expect: TRUE --entry drain
// says: no pointer that is made from an integer, or by code without a body, leads to `*count`
void drain(int *count, unsigned long address) {
    while (*count > 0) {
        --*count;
        *(int *)address = 1;
    }
}
