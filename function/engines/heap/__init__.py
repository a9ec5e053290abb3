"""Termination of walks over lists, trees and arrays, through quantified invariants."""
