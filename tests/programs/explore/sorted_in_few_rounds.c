// expect: TRUE --engine explore -DLAST=d
// expect: FALSE -DLAST=c
// Odd-even transposition sorts four numbers in two rounds.
extern int __VERIFIER_nondet_int(void);
#define ORDER(x, y) if (x > y) { int t = x; x = y; y = t; }

int main(void) {
  int a = __VERIFIER_nondet_int(), b = __VERIFIER_nondet_int();
  int c = __VERIFIER_nondet_int(), d = __VERIFIER_nondet_int();
  while (a > b || b > c || c > d) {
    ORDER(a, b) ORDER(c, LAST) ORDER(b, c)
  }
}
