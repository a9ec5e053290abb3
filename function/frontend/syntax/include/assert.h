/* No include guard: each inclusion looks at NDEBUG anew. */
#undef assert
#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
_Noreturn void __assert_fail(const char *, const char *, unsigned int, const char *);
#define assert(condition) ((condition) ? (void)0 : __assert_fail("", "", 0, ""))
#endif
#define static_assert _Static_assert
