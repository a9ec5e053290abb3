/* The types of generated functions' parameters. NUMBER is each one's own integer type. */
typedef NUMBER T;
struct node { T v; struct node *next; T w; T *ref; };
struct box { T n; T *data; struct { T k; struct node *head; } in; };
struct span { T len; T *at; };
