struct reader { unsigned at, size; };
extern unsigned exported;
void clear_exported(void), clear_hidden(void), relay(void);
void advance(struct reader *), advance_if_odd(struct reader *);
void ping(unsigned), pong(unsigned);
