"""Checking witness files by running their programs under gcc.

But for `__main__`, which has the witnesses written, nothing here imports the prover.
"""
