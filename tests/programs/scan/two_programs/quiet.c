void report(void) {}

int main(void) { // function ends
  for (int i = 0; i < 3; i++) report(); // ends
}
