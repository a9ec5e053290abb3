// expect: TRUE -DLAST=stop
// expect: FALSE -DLAST=rewind
int main(void) {
    static void *const code[] = { &&add, &&add, &&LAST };
    int next = 0, sum = 0;
    goto *code[next++];
add:
    sum++;
    goto *code[next++];
rewind:
    next = 0;
    goto *code[next++];
stop:
    return sum;
}
