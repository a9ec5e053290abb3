"""Piecewise-defined ranking functions as decision trees (Urban 2015, chapters 5 to 7 and 9)."""
