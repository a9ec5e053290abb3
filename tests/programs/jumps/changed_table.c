// expect: NOT-TRUE --entry run -DSTEP=0
// expect: TRUE --entry run -DSTEP=1
// says: ranking function
// An earlier call may have changed the table, so it may lead to any of its labels.
int run(const unsigned char *code, int length) {
    static void *table[] = { &&next, &&stop };
    int i = 0;
next:
    if (i >= length)
        return 0;
    i += STEP;
    goto *table[code[i] & 1];
stop:
    return 1;
}
