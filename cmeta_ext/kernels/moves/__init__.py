"""The update rules of the methods, and the handling of bounds."""
