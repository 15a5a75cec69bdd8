"""Numbering the texts of a large table in compiled code. Importing it loads numba."""
