"""Running engines in child processes, by a schedule and under limits."""
