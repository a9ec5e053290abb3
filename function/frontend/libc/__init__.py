"""Models of functions without a body: the C library's, gcc's and the verifiers'."""
