"""A certifying termination prover for C."""
