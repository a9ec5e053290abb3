"""Guess and check with the program's own tests, for loops whose rounds have too many paths."""
