"""The FuncTion method: a backward abstract interpretation on decision trees."""
