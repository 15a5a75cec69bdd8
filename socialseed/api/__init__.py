"""The classes and functions that users touch."""
