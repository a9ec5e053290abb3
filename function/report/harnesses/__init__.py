"""C files with which the compiled program takes an infinite run."""
