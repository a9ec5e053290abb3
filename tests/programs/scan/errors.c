/* What a call writes counts only if the loop can go on after it. */
#include <setjmp.h>
#include <stdlib.h>

struct job { int left, size; jmp_buf out; };

static int give_up(struct job *j, int code) {
    for (int i = 0; i < 3; i++) j->size += code; // ends
    exit(code);
}

static int complain(struct job *j) {
    for (int i = 0; i < 3; i++) j->size++; // ends
    return give_up(j, 1);
}

static int warn(struct job *j, int fatal) {
    for (int i = 0; i < 1; i++) j->left++; // ends
    return fatal ? give_up(j, 1) : 0;
}

void checked(struct job *j, const char *p) {
    for (int i = 0; i < j->size; i++) // ends
        if (!p[i]) complain(j);
}

void warned(struct job *j) {
    while (j->left > 0) { // hangs or open
        j->left--;
        warn(j, 0);
    }
}

_Noreturn static void retry(struct job *j) {
    for (int i = 0; i < 1; i++) j->left++; // ends
    longjmp(j->out, 1);
}

static void attempt(struct job *j) {
    if (!setjmp(j->out)) retry(j);
    for (int i = 0; i < 1; i++) j->size++; // ends
}

void caught(struct job *j) {
    while (j->left > 0) { // hangs or open
        j->left--;
        attempt(j);
    }
}

void guarded(struct job *j, unsigned n) {
    for (;; n--) // ends
        if (!n) complain(j);
}

static void serve(void) {
    for (;;) {} // hangs
}

/* A callee that stays in a loop is no way out. */
void serving(void) {
    for (;;) serve(); // hangs or open
}
