// expect: TRUE
struct clock { int ticks; double now; };
static void tick(struct clock *c) { c->now += 1.0 / 60; c->ticks++; }
int main(void) {
    struct clock c = { 0 };
    while (c.now < 3600)
        tick(&c);
}
