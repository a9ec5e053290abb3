"""The flat model of memory, for proofs about one loop of a large program.

A pointer is an address. The cells that the code reads are integer variables, and a field-based
alias analysis says which stores and calls may change them. It over-approximates, so it only proves.
"""
