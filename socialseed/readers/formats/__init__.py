"""Graph file formats, one to a file."""
