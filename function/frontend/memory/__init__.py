"""Memory as integer and array variables.

`points_to` finds the objects that each pointer may reach, with `outside` for those of the caller.
`layout` cuts them into fields, `cells` gives each field its variables, and `encode` replaces the
operations of the graphs.
"""
