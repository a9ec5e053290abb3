// expect: TRUE -DSHOWN=other
// expect: not TRUE -DSHOWN=x --timeout 1
// expect: not FALSE -DSHOWN=x --timeout 1
void keep(int **), later(void);
int main() {
    int x, other, *p = &SHOWN;
    keep(&p);
    for (x = 3; x > 0; x--)
        later();
}
