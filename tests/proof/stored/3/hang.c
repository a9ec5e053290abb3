void stall(unsigned n) { while (n) n -= n % 2; }
