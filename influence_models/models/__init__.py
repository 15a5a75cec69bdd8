"""The influence models, one to a file."""
