// expect: TRUE -DSHOWN=other
// expect: NOT-TRUE -DSHOWN=x
// expect: NOT-FALSE -DSHOWN=x
void keep(int **), later(void);
int main() {
    int x, other, *p = &SHOWN;
    keep(&p);
    for (x = 3; x > 0; x--)
        later();
}
