#include <stddef.h>
#include <stdlib.h>

struct link { struct link *next, *previous; };
struct entry { int key; struct link chain; short tags[3]; long after; };
struct packet { int length; char bytes[]; };
#define OWNER(p, member) ((struct entry *)((char *)(p) - offsetof(struct entry, member)))

static struct link ring = {&ring, &ring};
static int square[3][3] = {{1, 2, 3}, {4, 5, 6}, 7, 8, 9}, *corner = &square[2][2];
static void swap(int **a, int **b) { int *t = *a; *a = *b; *b = t; }
static int trace(int n, int m[n][n]) { int t = 0; while (n--) t += m[n][n]; return t; }
static int odd(int);
static int even(int n) { return n ? odd(n - 1) : 1; }
static int odd(int n) { int (*other)(int) = even; return n ? (*other)(n - 1) : 0; }
static struct entry last(struct entry e, int n) { e.key += n; return n ? last(e, n - 1) : e; }

void run(void) {
    for (int i = 0; i < 4; i++) {
        struct entry *e = malloc(sizeof *e);
        *e = (struct entry){i, {ring.next, &ring}, {[1] = i * 3}, -i};
        ring.next = ring.next->previous = &e->chain;
    }
    for (struct link *l = ring.next; l != &ring; l = l->next) {
        struct entry *e = OWNER(l, chain);
        note(e->key), note(e->tags[e->key % 3]), note(last(*e, 3).key);
        note(OWNER(e->tags, tags)[0].after);
    }
    int *a = square[0], *b = corner, (*row)[3] = square + 1;
    swap(&a, &b);
    note(a[-1]), note(1[b]), note(row[1][0]), note((*row)[2]), note(trace(3, square));
    note(even(7)), note(a > b), note(&square[1][3] == square[2]);

    int **rows = calloc(3, sizeof *rows);
    for (int i = 0; i < 3; i++) {
        note(!rows[i]);
        rows[i] = calloc(i + 1, sizeof **rows);
        rows[i][i] = i + 5;
    }
    for (int **r = rows + 3; r-- > rows;)
        note(**r), note((*r)[r - rows]), free(*r);

    struct packet *p = malloc(sizeof *p + 5);
    for (p->length = 0; p->length < 5; p->length++)
        p->bytes[p->length] = 126 + p->length;
    note(p->bytes[4]), note(((unsigned char *)p->bytes)[4]);

    struct { char c; struct { int x, y; } at[2]; } shapes[2] = {{1, 2, 3, 4, 5}, {.at[1].y = 6}};
    for (int i = 0; i < 4; i++)
        note(shapes[i / 2].at[i % 2].y), note(shapes[i / 2].c);
}
