// expect: NOT-FALSE --entry between
// expect: NOT-FALSE
// No float lies between these two, so a run may not choose one from memory.
void between(float *f) {
    while (*f > 1.0f && *f < 0x1.000002p0f);
}
int main(void) {
    float unset[2];
    between(unset);
}
