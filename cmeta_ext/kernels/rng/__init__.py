"""Random numbers in bulk, and the expansion of seeds."""
