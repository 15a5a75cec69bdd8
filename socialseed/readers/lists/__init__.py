"""Lists of users, with or without a number for each."""
