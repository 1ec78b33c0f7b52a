"""Checks that take too long for the tests. docs/platforms.md describes them."""
