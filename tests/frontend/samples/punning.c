#include <stdlib.h>

static union word { unsigned long all; int halves[2]; short low; signed char bytes[8]; } word;
static union { unsigned short all; struct { unsigned a : 3; int b : 7; unsigned c : 6; }; } bits;
struct variant { int tag; union { long number; char letter; short *cell; }; };
static struct row { char name[5]; int count; short marks[3]; } table[3];

static void fill(char *text, int n) { while (n--) text[n] = 'a' + n; }

void run(void) {
    word.all = 0x80fe0304f5060708u * __VERIFIER_nondet_int();
    for (int i = 0; i < 8; i++)
        note(word.bytes[i]), note(word.halves[i / 4]);
    word.bytes[1] = -3, word.halves[1] = -77;
    note(word.all), note(word.low), note(word.halves[0]);
    word.low = -2;
    note(word.all), note(word.bytes[1]), note(word.bytes[2]);
    bits.all = 0xbeef, bits.b -= 70;
    note(bits.all), note(bits.a), note(bits.b), note(bits.c);

    int *numbers = malloc(3 * sizeof *numbers);
    for (int i = 0; i < 3; i++)
        numbers[i] = -1000 * i;
    for (unsigned char *byte = (void *)numbers; byte < (unsigned char *)(numbers + 3); byte++)
        note(*byte);

    short cell = 9;
    for (int i = 0; i < 3; i++) {
        struct variant *v = malloc(sizeof *v);
        if ((v->tag = i) == 0) v->number = -5;
        else if (i == 1) v->letter = 'x';
        else v->cell = &cell;
        note(v->tag == 0 ? v->number : v->tag == 1 ? v->letter : ++*v->cell);
    }
    for (int i = 0; i < 3; i++) {
        table[i].count = i + 300;
        table[i].marks[i] = -i;
        fill(table[i].name, 5);
    }
    for (int i = 0; i < 9; i++)
        note(table[i / 3].count), note(table[i / 3].marks[i % 3]), note(table[i / 3].name[i / 2]);
}
