"""What algorithms ask about a submodular function, and the ways to answer."""
