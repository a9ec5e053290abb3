"""The methods that guess proofs. None of them is trusted."""
