"""From the text of a C file to a syntax tree whose positions refer to that file."""
