"""Analyses of transition systems that several engines share."""
