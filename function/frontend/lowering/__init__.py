"""Lowering: from the syntax tree to one control-flow graph for each function."""
