// expect: NOT-FALSE
// the strings of argv below argc are not NULL
int main(int argc, char **argv) { if (argc > 1) while (!argv[1]); }
