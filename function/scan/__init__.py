"""`function-prover scan`: a status for every loop and function of a code base."""
