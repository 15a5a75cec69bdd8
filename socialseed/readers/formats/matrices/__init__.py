"""Formats that hold a network as a square matrix."""
