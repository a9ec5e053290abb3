int main(void) {
    for (int phase = 0;; phase = phase < 3 ? phase + 1 : 0)
        ;
}
