"""The commands, one to a file. Each imports the library only once it runs."""
