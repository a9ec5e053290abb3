// expect: TRUE
#define COUNT(n) ({ __label__ top; int k = 0; top: if (++k < n) goto top; k; })
int main(void) {
top:
    if (COUNT(3) + COUNT(4) != 7)
        goto top;
}
