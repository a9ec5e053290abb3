"""Replaying witness files against their programs. Nothing here sees a certificate."""
