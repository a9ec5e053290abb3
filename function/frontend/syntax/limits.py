"""How large and how deep a program may be."""

MAX_TOKENS = 3_000_000  # after preprocessing
MAX_DEPTH = 20_000  # statements and operators inside one another; an `else if` is one level
MAX_NUMBER_LENGTH = 1_000
MAX_PREPROCESSED_BYTES = 64 * 2**20
