/* A wait for volatile memory is no hang, and volatile memory beside a hang does not hide it. */
struct port { volatile int ready; int pending; };
static volatile int interrupted;

void wait_for_port(struct port *p) {
    while (!p->ready) {} // open: the contents of memory
}

void wait_for_interrupt(void) {
    while (!interrupted) {} // open: the contents of memory
}

void interrupt(void) { interrupted = 1; }

void drain(struct port *p) {
    p->ready = 0;
    while (p->pending > 0) {} // hangs
}
