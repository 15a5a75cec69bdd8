"""Classical influence maximization."""
