"""Termination by synthesis of ranking functions, with invariants and case splits on demand."""
