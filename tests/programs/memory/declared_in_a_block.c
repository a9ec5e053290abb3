// expect: TRUE -DBEFORE= -DAFTER=
// expect: NOT-TRUE -DBEFORE= -DAFTER=elsewhere()
// expect: NOT-TRUE -DBEFORE=elsewhere() -DAFTER=
void elsewhere(void);
static int step(void) { extern int left; return left-- > 0; }
int main() {
    for (;;) {
        BEFORE;
        if (!step())
            return 0;
        AFTER;
    }
}
