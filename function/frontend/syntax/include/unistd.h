#ifndef _UNISTD_H
#define _UNISTD_H 1
#include <sys/types.h>
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
off_t lseek(int, off_t, int);
int close(int);
unsigned int sleep(unsigned int);
int usleep(unsigned int);
unsigned int alarm(unsigned int);
int pause(void);
pid_t getpid(void);
pid_t fork(void);
_Noreturn void _exit(int);
#endif
