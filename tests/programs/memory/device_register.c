// expect: NOT-TRUE
int main() {
    while (*(volatile int *)0x4000)
        ;
}
