// expect: TRUE -DPARAMETERS=char**argv
// expect: FALSE -DPARAMETERS=int(other)
int main(int count, PARAMETERS) {
    while (count != 0)
        count--;
}
