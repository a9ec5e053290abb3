// expect: TRUE -DLAST=0
// expect: FALSE -DLAST=1
int main(int argc, char **argv) { while (argc != LAST) argc--; }
