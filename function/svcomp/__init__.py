"""The file formats of SV-COMP."""
