"""What a checked proof takes for granted: cuts at undefined behaviour, and unbounded integers."""
