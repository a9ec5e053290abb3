// expect: FALSE
// this character takes two units of UTF-16
int main(void) { while (sizeof(u"\U0001F600") == 6); }
