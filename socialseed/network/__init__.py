"""The labelled network, its accessible users X and their friends N(X)."""
