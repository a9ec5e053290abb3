"""One `prove` or one `check`, from the input to the result."""
