/* The arbitrary values of the LART and DIVINE verifiers, as the inputs of SV-COMP. */
#ifndef _LAMP_H
#define _LAMP_H 1
unsigned char __VERIFIER_nondet_uchar(void);
unsigned short __VERIFIER_nondet_ushort(void);
unsigned int __VERIFIER_nondet_uint(void);
unsigned long long __VERIFIER_nondet_ulonglong(void);
#define __lamp_any_i8 __VERIFIER_nondet_uchar
#define __lamp_any_i16 __VERIFIER_nondet_ushort
#define __lamp_any_i32 __VERIFIER_nondet_uint
#define __lamp_any_i64 __VERIFIER_nondet_ulonglong
#endif
