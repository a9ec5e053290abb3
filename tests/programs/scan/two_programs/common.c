/* Both programs define `report`. */
void report(void);
static unsigned done;

void start_again(void) { done = 0; }

void work(void) {
  for (done = 0; done < 2; done++) report(); // hangs or open
}

void finish(void) { // function open: an unclear call
  report();
}
