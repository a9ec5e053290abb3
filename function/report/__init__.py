"""Explanations of a verdict, for people and for other tools."""
