"""File formats, one to a file, and their registry."""
