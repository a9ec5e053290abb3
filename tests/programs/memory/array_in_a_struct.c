// expect: TRUE
struct buffer { int used; char bytes[64]; } buffers[4];
int nondet_int();
int main() {
    struct buffer *b = buffers + (nondet_int() & 3);
    for (b->used = 0; b->used < 64; b->used++)
        b->bytes[b->used] = nondet_int();
}
