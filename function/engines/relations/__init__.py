"""Ranking abstractions (Chawdhary, Cook, Gulwani, Sagiv and Yang 2008)."""
