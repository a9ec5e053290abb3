#define STEP 0
#include "../include/inline.h"

void second(void) { configured(); } // function hangs
