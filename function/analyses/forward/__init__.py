"""Forward invariants and procedure summaries by abstract interpretation; see `guided.infer`."""
