"""Which column of a table plays which role, by its name and by what it holds."""
