"""Formats that list ties, but not one to a line."""
