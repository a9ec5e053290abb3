#ifndef _ALLOCA_H
#define _ALLOCA_H 1
void *alloca(__SIZE_TYPE__);
#endif
