"""The untrusted access to z3, and the budgets that bound a search."""
