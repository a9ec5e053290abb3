// expect: TRUE -DSIZE=16
// expect: FALSE -DSIZE=4
struct s { int a; };
int main() { struct s; struct s *p; struct s { long a, b; }; while (sizeof *p != SIZE) ; }
