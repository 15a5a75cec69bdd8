"""From files and other libraries' objects to networks and lists of users."""
