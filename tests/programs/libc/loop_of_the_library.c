// expect: TRUE
// says: strlen() called at line 8
// never says: loop at line
#include <string.h>
int main(void) {
    char text[100];
    text[99] = 0;
    return strlen(text);
}
