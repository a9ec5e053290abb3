/* After Courant and Urban 2017, section 3.2: a bound near x / 4 needs a rational coefficient. */
void run(int x) {
    while (x > 0)
        x = x - 8;
}
