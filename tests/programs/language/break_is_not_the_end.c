// expect: FALSE
// expect: UNKNOWN --portfolio thesis
int main() {
    int x = 1;
    while (x > 0) { break; }
    while (1) { x = 1; }
}
