void start_again(void);
void report(void) { start_again(); }

int main(void) { // function hangs
  for (;;) report(); // hangs
}
