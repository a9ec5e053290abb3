// expect: TRUE -DREAD=other
// expect: UNKNOWN -DREAD=left
#include <stdio.h>
int left, other;
int main() {
    scanf("%d", &left);
    for (; left > 0; left--)
        scanf("%d", &READ);
}
