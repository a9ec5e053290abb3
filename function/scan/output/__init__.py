"""The forms of a scan's report."""
