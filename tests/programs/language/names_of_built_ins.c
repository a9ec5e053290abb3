// expect: TRUE -DCALL=__builtin_trap()
// expect: FALSE -DCALL=trap()
// expect: FALSE -DCALL=err()
void trap(void), err(void);
int main() {
    CALL;
    for (;;)
        ;
}
