// expect: TRUE -DCASE=1
// expect: FALSE -DCASE=2
// expect: TRUE -DCASE=3
// says: Inline assembly does not fault
// expect: UNKNOWN -DCASE=4
// expect: UNKNOWN -DCASE=5
// expect: UNKNOWN -DCASE=6
// expect: UNKNOWN -DCASE=7
// says: inline assembly
// expect: UNKNOWN -DCASE=8
// says: inline assembly
static int counter;
int main(void) {
    unsigned low, high;
    for (int i = 0; i < 9; i++, counter++) {
    again:
#if CASE == 1
        asm volatile ("" : "+r"(i) : : "memory");
#elif CASE == 2
        asm ("pause" : "=r"(i) : "0"(3));
#elif CASE == 3
        asm volatile ("lfence\n\trdtsc" : "=a"(low), "=d"(high) : : "memory");
#elif CASE == 4
        asm ("lock; decl %0" : "+m"(i));
#elif CASE == 5
        asm volatile ("movl $0, (%0)" : : "r"(&i) : "memory");
#elif CASE == 6
        asm goto ("jmp %l[again]" : : : : again);
#elif CASE == 7
        asm ("1: jmp 1b");
#elif CASE == 8
        asm ("decl counter");
#endif
    }
}
