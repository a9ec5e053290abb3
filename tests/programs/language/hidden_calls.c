// expect: TRUE -DBEFORE= -DAFTER=
// expect: FALSE -DBEFORE=__attribute__((constructor)) -DAFTER=
// expect: FALSE -DBEFORE=__attribute__((destructor)) -DAFTER=
// expect: FALSE -DBEFORE= -DAFTER=__attribute__((cleanup(spin)))
BEFORE void spin() { for (;;) ; }
int main() { int x AFTER = 0; }
