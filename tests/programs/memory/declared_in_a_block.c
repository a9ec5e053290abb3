// expect: TRUE -DBEFORE= -DAFTER=
// expect: not TRUE -DBEFORE= -DAFTER=elsewhere() --timeout 1
// expect: not TRUE -DBEFORE=elsewhere() -DAFTER= --timeout 1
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
