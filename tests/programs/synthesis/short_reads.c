// expect: TRUE --engine synthesis --signed-overflow wrap
// The count of an inner loop is added to the outer position, and nothing overflows.
int fetch(int from, int wanted) {
  int got = 0;
  while (from < wanted) {
    int sign = __VERIFIER_nondet_int();
    if (sign == 0) return -1;
    got++;
    if (sign < 0) break;
    from++;
  }
  return got;
}
int main(void) {
  int total = __VERIFIER_nondet_int(), done = 0, faults = 0;
  if (total < 1 || total > 4096) return 0;
  while (done < total) {
    int got = fetch(done, total - done);
    if (got == -1) {
      if (++faults == 3) return 1;
    } else
      done += got ? got : 1;
  }
}
