"""From C text to the IR.

`syntax` parses. `lowering`, with the models of `libc`, makes one graph for each function. `cfg`
inlines calls and links the graphs, after `memory` has turned pointers into integers and arrays.
"""
