#ifndef _TIME_H
#define _TIME_H 1
#include <stddef.h>
#define CLOCKS_PER_SEC 1000000L
typedef long time_t;
typedef long clock_t;
struct timespec { time_t tv_sec; long tv_nsec; };
time_t time(time_t *);
clock_t clock(void);
double difftime(time_t, time_t);
int nanosleep(const struct timespec *, struct timespec *);
#endif
