"""Probabilities learnt from logs of adoptions."""
