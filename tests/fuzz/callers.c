/* Call a function from every small state of memory, and print the states in which it hangs.

The function is compiled with -fsanitize=thread, only so that gcc reports each access to the hooks
below. A cell gets its value when it is first read, and the runs enumerate these choices, as in
Korat (Boyapati, Khurshid and Marinov 2002). A run that leaves its objects does not count. A run
hangs if its stack and its memory repeat at a loop head (Brent 1980).

Arguments: 1 to sample larger states instead; 1 to stop at a hang without aliases; 1 to call only
where the precondition holds; the number of loop rounds to spend. */
#include <setjmp.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "callers.h"

enum { OBJECTS = 16, ROOM = 1 << 14, LONGEST_RUN = 3000, CELLS = 4096, SHAPES = 1 << 16 };
enum kind { NO_CELL, INTEGER, TO_INTEGER, TO_NODE, TO_BOX, TO_POINTER, RANGE_END };
enum type { BUFFER, NODE, BOX, SLOT, ARGUMENTS, GLOBAL, GLOBAL_POINTER };

struct arguments {
    struct box *s, *t; struct node *l, *m; struct span v; T **pp, *a, *b, *z, *p, *end, n;
} *arguments;
T g, *gp;
extern const int has_global, has_range, into_node, into_box;
int precondition(void);
void call(void);

#define MEMBER(type, record, path, kind) {type, offsetof(struct record, path), kind, #path}
#define ARGUMENT(path, kind) MEMBER(ARGUMENTS, arguments, path, kind)
static const struct member { enum type type; size_t offset; enum kind kind; char *name; }
members[] = {
    {BUFFER, 0, INTEGER, ""}, {SLOT, 0, TO_INTEGER, "*"},
    {GLOBAL, 0, INTEGER, "g"}, {GLOBAL_POINTER, 0, TO_INTEGER, "gp"},
    MEMBER(NODE, node, v, INTEGER), MEMBER(NODE, node, next, TO_NODE),
    MEMBER(NODE, node, w, INTEGER), MEMBER(NODE, node, ref, TO_INTEGER),
    MEMBER(BOX, box, n, INTEGER), MEMBER(BOX, box, data, TO_INTEGER),
    MEMBER(BOX, box, in.k, INTEGER), MEMBER(BOX, box, in.head, TO_NODE),
    ARGUMENT(s, TO_BOX), ARGUMENT(t, TO_BOX), ARGUMENT(l, TO_NODE), ARGUMENT(m, TO_NODE),
    ARGUMENT(v.len, INTEGER), ARGUMENT(v.at, TO_INTEGER), ARGUMENT(pp, TO_POINTER),
    ARGUMENT(a, TO_INTEGER), ARGUMENT(b, TO_INTEGER), ARGUMENT(z, TO_INTEGER),
    ARGUMENT(p, TO_INTEGER), ARGUMENT(end, RANGE_END), ARGUMENT(n, INTEGER),
};
#define EACH_MEMBER(m) \
    for (const struct member *m = members; m < members + sizeof members / sizeof *m; m++)

static struct object {
    enum type type; char *start; size_t size; int written; char touched[ROOM / 2];
} objects[OBJECTS];
static struct cell {
    struct object *owner; char *at; const struct member *member; int is_input; long first, saved;
} cells[CELLS];
static _Alignas(16) char arena[OBJECTS][ROOM];
static char *stack_base, saved_stack[4096], shapes[SHAPES];
static int object_count, cell_count, saved_cells, choices[CELLS], options[CELLS], made, fixed;
static int sampling, first_only, conditional, aliased, palette[3], behaviour;
static long rounds, budget, stack_size, ended, endless;
static jmp_buf run_over;

static int choose(int count) {
    if (sampling) return rand() % count;
    if (made == fixed) choices[fixed] = 0, options[fixed++] = count;
    return choices[made++];
}

static int next_choices(void) {
    while (fixed && ++choices[fixed - 1] == options[fixed - 1]) fixed--;
    return sampling || fixed;
}

static void discard(void) { _longjmp(run_over, 1); }

static char *create(enum type type, size_t size, void *start) {
    if (object_count == OBJECTS) discard();
    struct object *object = &objects[object_count];
    object->type = type, object->size = size, object->written = 0;
    return object->start = start ? (object_count++, start) : arena[object_count++] + ROOM / 4;
}

static struct object *owner_of(char *at, int or_end) {
    for (struct object *o = objects; o < objects + object_count; o++)
        if (o->start <= at && at < o->start + o->size) return o;
    return or_end ? owner_of(at - 1, 0) : NULL;
}

static void *any_record(enum type type, size_t size, int most) {
    char *found[OBJECTS];
    int count = 0;
    for (int i = 0; i < object_count; i++)
        if (objects[i].type == type) found[count++] = objects[i].start;
    int choice = choose(count + 1 + (count < most + 3 * sampling));
    if (choice == 0) return NULL;
    return choice <= count ? (aliased = 1, found[choice - 1]) : create(type, size, NULL);
}

/* A member of a new record, which a pointer that is read later may then lead to. */
static T *new_member(enum type type, size_t size) {
    char *start = create(type, size, NULL);
    int choice = choose(2);
    EACH_MEMBER(m)
        if (m->type == type && m->kind == INTEGER && !choice--) start += m->offset;
    return aliased = 1, (T *)start;
}

static T *any_pointer(void) {
    T *found[4 * OBJECTS];
    int count = 0, before = sampling ? 300 : 1, after = sampling ? 300 : 3;
    for (struct object *o = objects; o < objects + object_count; o++) {
        for (int i = 0; i < 3 && o->type == BUFFER; i++)
            found[count++] = (T *)o->start + before - 1 + i;
        if (o->type == NODE || o->type == BOX || (o->type == GLOBAL && has_global))
            EACH_MEMBER(m)
                if (m->type == o->type && m->kind == INTEGER)
                    found[count++] = (T *)(o->start + m->offset);
    }
    int choice = sampling && choose(2) ? 0 : choose(count + 2 + into_node + into_box);
    if (choice == 0) return (T *)create(BUFFER, (before + after) * sizeof(T), NULL) + before;
    if (choice == count + 2 && into_node) return new_member(NODE, sizeof(struct node));
    if (choice >= count + 2) return new_member(BOX, sizeof(struct box));
    return choice == 1 ? NULL : (aliased = 1, found[choice - 2]);
}

static T *any_end(void) {
    void __tsan_read8(void *);
    __tsan_read8(&arguments->p);
    struct object *o = owner_of((char *)arguments->p, 0);
    if (!o || o->type != BUFFER) return o ? arguments->p + choose(2) : NULL;
    if (sampling) return arguments->p - 2 + choose(9);
    return (T *)o->start + choose(o->size / sizeof(T) + 1);
}

static long any_value(enum kind kind) {
    switch (kind) {
    case INTEGER: return sampling ? palette[choose(3)] : choose(5) - 1;
    case TO_INTEGER: return (long)any_pointer();
    case TO_NODE: return (long)any_record(NODE, sizeof(struct node), 3);
    case TO_BOX: return (long)any_record(BOX, sizeof(struct box), 2);
    case TO_POINTER: return (long)any_record(SLOT, sizeof(T *), 1);
    default: return (long)(has_range ? any_end() : any_pointer());
    }
}

static size_t size_of(const struct member *m) { return m->kind == INTEGER ? sizeof(T) : 8; }

static long value_of(struct cell *c) {
    return c->member->kind == INTEGER ? *(T *)c->at : *(long *)c->at;
}

static void touch(struct object *o, char *at, const struct member *m, int writes) {
    o->written |= writes;
    if (o->touched[at - o->start]) return;
    if (cell_count >= CELLS - 2) discard();
    long value = writes ? 0 : any_value(m->kind);
    if (!writes) memcpy(at, &value, size_of(m));
    o->touched[at - o->start] = 1;
    cells[cell_count++] = (struct cell){o, at, m, !writes, value};
}

/* `writes` is 1 for the function and 2 for its callback. A `whole` access copies a struct. */
static void access_at(char *at, size_t size, int writes, int whole) {
    if ((char *)__builtin_frame_address(0) < at && at < stack_base) return;
    if (at == (char *)&arguments) return;
    struct object *o = owner_of(at, 0);
    if (!o || at + size > o->start + o->size) discard();
    if (o->type == BUFFER) return touch(o, at, members, writes);
    int is_padding = 1;
    EACH_MEMBER(m) {
        char *cell = o->start + m->offset;
        if (m->type != o->type || cell + size_of(m) <= at || at + size <= cell) continue;
        if (!whole && size != size_of(m)) discard();
        is_padding = 0, touch(o, cell, m, writes);
    }
    if (is_padding) touch(o, at, members, writes); /* bounds are those of whole objects */
}

#define HOOKS(size) \
    void __tsan_read##size(void *at) { access_at(at, size, 0, size > 8); } \
    void __tsan_write##size(void *at) { access_at(at, size, 1, size > 8); }
HOOKS(1) HOOKS(4) HOOKS(8) HOOKS(16)
void __tsan_read_range(void *at, size_t size) { access_at(at, size, 0, 1); }
void __tsan_write_range(void *at, size_t size) { access_at(at, size, 1, 1); }
void __tsan_init(void) {}

/* It returns 0 or 1, and may set its argument's cell or the global to 0 or 2. */
int callback(T *cell) {
    if (behaviour < 0) behaviour = choose(has_global ? 10 : 6);
    T *target = behaviour < 2 ? NULL : behaviour < 6 ? cell : &g;
    if (target) access_at((char *)target, sizeof(T), 2, 0), *target = behaviour & 2;
    return behaviour & 1;
}

/* One line for each shape: the input pointers as `owner:member:target:offset`, what was written
   as `object:by whom`, and the integers of one such input. */
static void report(const char *how) {
    static char line[32 * CELLS];
    char *end = line + sprintf(line, "%s |", how);
    struct object *target;
    for (struct cell *c = cells; c < cells + cell_count; c++)
        if (c->is_input && c->member->kind != INTEGER && (target = owner_of((char *)c->first, 1)))
            end += sprintf(end, " %td:%s:%td:%td", c->owner - objects, c->member->name,
                           target - objects, (char *)c->first - target->start);
    end += sprintf(end, " |");
    for (int i = 0; i < object_count; i++)
        if (objects[i].written) end += sprintf(end, " %d:%d", i, objects[i].written);
    unsigned hash = 0;
    for (char *c = line; c < end; c++) hash = hash * 1000003 + *c;
    if (!shapes[hash % (SHAPES - 15)]) {
        shapes[hash % (SHAPES - 15)] = 1;
        printf("%s |", line);
        for (struct cell *c = cells; c < cells + cell_count && c < cells + 24; c++)
            if (c->is_input && c->member->kind == INTEGER)
                printf(" %td.%s@%td=%ld", c->owner - objects, c->member->name,
                       c->at - c->owner->start, c->first);
        printf(" callback=%d\n", behaviour);
    }
    if (first_only && !aliased) budget = 0;
    discard();
}

void loop_head(void) {
    char *top = (char *)__builtin_frame_address(0) + sizeof(void *); /* the return address */
    int same = rounds && stack_size == stack_base - top && saved_cells == cell_count
        && !memcmp(saved_stack, top, stack_size);
    for (int i = cell_count; same && i--;) same = cells[i].saved == value_of(&cells[i]);
    if (same) report("repeats");
    budget--, rounds++;
    if (rounds > LONGEST_RUN * (sampling && sizeof(T) == 1 ? 100 : 1)) {
        if (sizeof(T) > 1) report("grows"); /* small integers and three thousand rounds */
        endless++, discard();
    }
    if (rounds & (rounds - 1)) return;
    memcpy(saved_stack, top, stack_size = stack_base - top);
    saved_cells = cell_count;
    for (int i = 0; i < cell_count; i++) cells[i].saved = value_of(&cells[i]);
}

static void reset(void) {
    static const int values[] = {0, 0, 1, 1, 2, 3, 4, 5, 6, 7, -1, -2, -3, -4, 127, -128};
    while (cell_count) {
        struct cell *c = &cells[--cell_count];
        c->owner->touched[c->at - c->owner->start] = 0;
        memset(c->at, 0, size_of(c->member));
    }
    object_count = made = rounds = aliased = 0, behaviour = -1;
    arguments = (struct arguments *)create(ARGUMENTS, sizeof *arguments, NULL);
    create(GLOBAL, sizeof g, &g);
    create(GLOBAL_POINTER, sizeof gp, &gp);
    for (int i = 0; i < 3 && sampling; i++) palette[i] = values[choose(16)];
}

int main(int argc, char **argv) {
    sampling = atoi(argv[1]), first_only = atoi(argv[2]), conditional = atoi(argv[3]);
    budget = atol(argv[4]);
    stack_base = __builtin_frame_address(0);
    do {
        reset();
        budget -= 4;
        if (!_setjmp(run_over) && (!conditional || precondition())) call(), ended++;
    } while (next_choices() && budget > 0);
    printf("%s %ld\n", sampling || fixed || endless ? "partial" : "complete", ended);
}
