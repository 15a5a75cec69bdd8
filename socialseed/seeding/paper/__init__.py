"""The algorithms of Badanidiyuru et al., with the steps of their proofs."""
