"""Compiled counterparts of the plain code, on arrays. `batch` and `optimum` are the ways in."""
