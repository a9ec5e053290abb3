// expect: NOT-TRUE --entry row
// expect: NOT-TRUE --entry member
// expect: NOT-TRUE --entry context
// expect: TRUE --entry other_type
// The file makes pointers to parts of its static objects, and keeps them.
struct state { int n; char text[4]; };
static int matrix[2][4], *cell = &matrix[0][0];
static struct state line, whole;
static char *end = line.text;
static void *any;
void advance(void) { cell++; end++; any = &whole; }
void row(void) { matrix[0][0] = 0; *cell = 1; while (matrix[0][0]) ; }
void member(void) { line.text[0] = 0; *end = 1; while (line.text[0]) ; }
void context(void) { struct state *s = any; whole.n = 0; s->n = 1; while (whole.n) ; }
void other_type(long *p) { line.n = 0; *p = 1; while (line.n) ; }
