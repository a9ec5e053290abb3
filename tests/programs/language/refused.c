// expect: FALSE -DCALL=longjmp(place,1)
// says: longjmp
// expect: UNKNOWN -DCALL=pthread_create(&thread,0,spin,0)
// says: threads
// expect: UNKNOWN -DCALL=__asm__(\"hlt\")
// says: inline assembly
// expect: TRUE -DCALL=if(0)longjmp(place,1)
#include <pthread.h>
#include <setjmp.h>
jmp_buf place;
pthread_t thread;
void *spin(void *unused) { for (;;) ; }
int main() {
    setjmp(place);
    CALL;
}
