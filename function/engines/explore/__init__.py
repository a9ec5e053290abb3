"""Termination of bounded loops and finite-state programs, by exploring them."""
