// expect: FALSE
// expect: TRUE --signed-overflow wrap
int main() {
    for (int x = __VERIFIER_nondet_int(); x > 0;)
        x++;
}
