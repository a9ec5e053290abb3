// expect: TRUE "-DTEST=>= 0"
// expect: FALSE "-DTEST=< 0"
// expect: UNKNOWN "-DTEST=== -1"
// expect: UNKNOWN "-DTEST=== -2"
#include <string.h>
int main() { int order = strcmp("a", "c"); while (order TEST) ; }
