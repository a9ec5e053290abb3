"""Random testing: concrete runs of a transition system."""
