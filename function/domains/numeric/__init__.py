"""Boxes, octagons and polyhedra, on APRON or on PPL. Start at `backend.load_domain`."""
