"""The default solver and its stages."""
