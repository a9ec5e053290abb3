// expect: TRUE --engine trees --delay 3
// expect: TRUE --engine trees --delay 3 --entry drain
// The loop needs the summary of ping: its result is below its argument.
int pong(int n);

int ping(int n) {
    return n <= 0 ? n - 1 : pong(n - 1);
}

int pong(int n) {
    return n <= 0 ? n - 1 : ping(n - 1);
}

void drain(int n) {
    while (n > 0)
        n = ping(n);
}

int main(void) {
    drain(__VERIFIER_nondet_int());
}
