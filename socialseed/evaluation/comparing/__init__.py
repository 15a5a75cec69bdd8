"""Comparisons beyond the registry of two stages: own entries, one stage, and other axes."""
