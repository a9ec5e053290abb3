// expect: FALSE
struct record { char name[4]; char flags[4]; };
int main() {
    struct record r = {{0}, {1, 1, 1, 1}};
    for (int i = 0; ((struct record *)r.name)->flags[i]; i = (i + 1) % 4)
        ;
}
