int ready(void);

int main(void) {
    while (!ready())
        ;
}
