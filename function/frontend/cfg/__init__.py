"""Control-flow graphs with pointers and globals: what lowering makes and `memory` encodes."""
