// expect: UNKNOWN --timeout 30
// says: it would divide by zero at line 5
int main(void) {
    int sum = 0;
    for (int d = 10;; d--) sum += 100 / d;
}
