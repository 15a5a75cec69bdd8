"""Ties from a table with one tie to a row."""
