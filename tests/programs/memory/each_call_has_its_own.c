// expect: FALSE
// If all calls shared `mine`, the inner one would clear the outer one's.
void visit(int depth, int *outer) {
    int mine = depth;
    if (depth > 0)
        visit(depth - 1, &mine);
    while (outer && *outer != mine)
        ;
}
int main() { visit(1, 0); }
