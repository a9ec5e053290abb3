"""Proofs of non-termination: find a run that goes on, then a closed set of states around it."""
