// expect: FALSE
// the characters of argv are inputs
int main(int argc, char **argv) { if (argc > 2) while (*argv[1] == '-' && *argv[2] != '-'); }
