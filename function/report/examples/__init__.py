"""A small instance of an infinite run, which the report and the harness share."""
