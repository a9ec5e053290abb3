int depth(int n) { return n > 0 ? depth(n - 1) + 1 : 0; }
int main(void) {
    while (depth(2) == 2)
        ;
}
