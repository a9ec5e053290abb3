"""Benchmark campaigns and the comparison of their results."""
