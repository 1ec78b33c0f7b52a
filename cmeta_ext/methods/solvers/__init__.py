"""The general-purpose solvers."""
