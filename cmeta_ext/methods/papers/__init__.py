"""The families of the four papers."""
