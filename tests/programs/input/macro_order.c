// expect: FALSE -DWAIT
// expect: TRUE -DWAIT -UWAIT
// expect: FALSE -UWAIT -DWAIT=2
// expect: TRUE -DWAIT -U__linux__
// expect: TRUE -DWAIT -U __linux__ --own-headers
// expect: TRUE -DWAIT -std=c99
// expect: FALSE -includestdbool.h
int main(void) {
#if (defined WAIT && defined __linux__ && __STDC_VERSION__ > 199901L) || defined true
  for (;;);
#endif
}
