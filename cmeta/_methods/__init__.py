"""The catalogue, and the support for methods that are written in Python."""
