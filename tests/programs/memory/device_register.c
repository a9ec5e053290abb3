// expect: not TRUE --timeout 1
int main() {
    while (*(volatile int *)0x4000)
        ;
}
