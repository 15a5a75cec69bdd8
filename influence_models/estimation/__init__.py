"""How many samples to draw, for a figure or for an oracle."""
