"""Carrying a certificate over to a transition system that is not the one it was made for."""
