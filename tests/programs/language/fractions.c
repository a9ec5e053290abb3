// expect: TRUE -DSTEP=2
// expect: TRUE -DSTEP=2 --data-model ILP32
// expect: FALSE -DSTEP=0
// expect: NOT-TRUE -DSTEP=0.1
int main() {
    for (double x = 0; x != 10; x += STEP)
        ;
}
