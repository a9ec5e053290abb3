// expect: NOT-FALSE
// no two strings of argv are the same object
int main(int argc, char **argv) { if (argc > 2) while (argv[1] == argv[2]); }
