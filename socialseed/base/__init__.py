"""Checks of arguments, pieces of messages, and safe writing."""
