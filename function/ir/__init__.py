"""The intermediate representation: expressions, programs and transition systems."""
