"""The algorithms, which see a problem and an oracle, and no graph."""
