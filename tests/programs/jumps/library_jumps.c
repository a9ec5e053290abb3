// expect: NOT-TRUE -DGIVEN=place
// expect: TRUE -DGIVEN=0
#include <setjmp.h>
void decode(void *on_error);
int main(void) {
    jmp_buf place;
    setjmp(place);
    decode(GIVEN);
}
