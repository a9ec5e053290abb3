"""Ranking function synthesis, with supporting invariants and control-flow refinement."""
