"""Many files as one program: what each defines, how they link, and questions about their loops."""
