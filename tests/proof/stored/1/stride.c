int main(void) {
    for (unsigned word = __VERIFIER_nondet_uint(); word; word <<= 4)
        ;
}
