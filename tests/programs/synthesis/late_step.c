// expect: TRUE --engine synthesis --signed-overflow wrap
// The step is set in the first iteration, from a remainder by a variable.
int main(void) {
  int key = __VERIFIER_nondet_int(), size = __VERIFIER_nondet_int(), probe = __VERIFIER_nondet_int();
  if (key < 0 || probe < 1 || size < probe || size > 50000) return 0;
  int step = 0;
  for (int slot = key % size; slot < size; slot += step)
    if (step == 0) step = 1 + key % probe;
}
