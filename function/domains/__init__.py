"""Numerical abstract domains and the decision trees built on them."""
