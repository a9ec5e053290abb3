"""Forward invariants and procedure summaries. Other engines call `forward.infer`."""
