"""The baselines of one stage: each puts the users of a network in order. One file for each."""
