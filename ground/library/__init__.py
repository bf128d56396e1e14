"""Builds guidance, from its Python, as a C library that needs no Python and no heap."""
