// expect: NOT-TRUE -DBODY=goto*target
// expect: TRUE -DBODY=return
void run(long distance) {
    void *target = &&first + distance;
    distance = &&second - &&first;
    goto *target;
first:
    return;
second:
    BODY;
}
int __VERIFIER_nondet_int(void);
int main(void) { run(__VERIFIER_nondet_int()); }
