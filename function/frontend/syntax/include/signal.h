#ifndef _SIGNAL_H
#define _SIGNAL_H 1
#define SIG_ERR ((void (*)(int))-1)
#define SIG_DFL ((void (*)(int))0)
#define SIG_IGN ((void (*)(int))1)
#define SIGINT 2
#define SIGILL 4
#define SIGABRT 6
#define SIGFPE 8
#define SIGKILL 9
#define SIGUSR1 10
#define SIGSEGV 11
#define SIGALRM 14
#define SIGTERM 15
#define SIGHUP 1
#define SIGQUIT 3
#define SIGTRAP 5
#define SIGBUS 7
#define SIGUSR2 12
#define SIGPIPE 13
#define SIGCHLD 17
typedef int sig_atomic_t;
void (*signal(int, void (*)(int)))(int);
int raise(int);
int kill(int, int);
#endif
