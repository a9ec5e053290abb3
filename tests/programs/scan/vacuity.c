/* None of these may be proved by an assumption that each of its runs breaks. */
#include <stdlib.h>

void only_by_overflow(int i) {
  while (i > 0) i++; // hangs or open
}

void the_wrong_way(int n) {
  for (int i = 0; i < n; i--) {} // hangs or open
}

void beyond_its_type(void) {
  for (int i = 0; i <= 2147483647; i++) {} // hangs or open
}

void already_past(void) {
  for (int i = 5; i != 3; i++) {} // hangs or open
}

void in_time_unless_negative(int n) {
  for (int i = 0; i != n; i++) {} // ends
}

void only_past_the_end(const unsigned char *p) {
  while (*p != 300) p++; // hangs or open
}

void until_it_succeeds(size_t size) {
  while (!malloc(size)) {} // hangs or open
}

void too_narrow(unsigned n) {
  for (unsigned char i = 0; i < n; i++) {} // hangs
}

void up_to_the_end(const char *p) {
  while (*p) p++; // ends
}
