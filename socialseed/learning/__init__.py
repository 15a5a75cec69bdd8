"""Probabilities learnt from logs of adoptions, and made from counts."""
