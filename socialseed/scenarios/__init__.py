"""What a user's settings amount to: a model on a network, X, and who may join."""
