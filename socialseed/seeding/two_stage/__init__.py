"""Adaptive seeding: the default algorithm, the baselines and the second stage."""
