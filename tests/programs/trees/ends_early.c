// expect: TRUE --engine trees --delay 3 --guarantee "left == 0"
// expect: TRUE --engine trees --delay 3 --guarantee done
// expect: UNKNOWN --engine trees --delay 3 --guarantee "left < 0"
// expect: UNKNOWN --engine trees --delay 3 --recurrence "left == 0"
// expect: UNKNOWN --engine trees --delay 3 --recurrence done
// A run that ends has no further goals.
int main(void) {
    int left = 5;
    while (left > 0)
        left--;
done:
    return 0;
}
