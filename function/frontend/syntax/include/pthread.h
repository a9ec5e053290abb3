#ifndef _PTHREAD_H
#define _PTHREAD_H 1
#include <time.h>
#define PTHREAD_MUTEX_INITIALIZER {{0}}
#define PTHREAD_COND_INITIALIZER {{0}}
typedef unsigned long pthread_t;
#ifdef __LP64__
typedef struct { long __opaque[7]; } pthread_attr_t;
typedef struct { long __opaque[5]; } pthread_mutex_t;
#else
typedef struct { long __opaque[9]; } pthread_attr_t;
typedef struct { long __opaque[6]; } pthread_mutex_t;
#endif
typedef struct { long long __opaque[6]; } pthread_cond_t;
int pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
int pthread_join(pthread_t, void **);
_Noreturn void pthread_exit(void *);
pthread_t pthread_self(void);
int pthread_mutex_init(pthread_mutex_t *, const void *);
int pthread_mutex_destroy(pthread_mutex_t *);
int pthread_mutex_lock(pthread_mutex_t *);
int pthread_mutex_unlock(pthread_mutex_t *);
int pthread_cond_init(pthread_cond_t *, const void *);
int pthread_cond_wait(pthread_cond_t *, pthread_mutex_t *);
int pthread_cond_signal(pthread_cond_t *);
int pthread_cond_broadcast(pthread_cond_t *);
#endif
