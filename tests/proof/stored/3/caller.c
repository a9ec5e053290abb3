static void stride(unsigned char by) { for (int i = 0; i < 9; i += by) {} }
void caller(void) { stride(2); }
