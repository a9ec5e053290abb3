"""Witnesses in the formats of SV-COMP."""
