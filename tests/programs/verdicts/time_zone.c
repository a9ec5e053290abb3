// expect: NOT-TRUE
// mktime sets the time zone.
#include <time.h>
extern long timezone;
int main(void) {
    struct tm time = {0};
    timezone = 77;
    mktime(&time);
    while (timezone != 77) ;
}
