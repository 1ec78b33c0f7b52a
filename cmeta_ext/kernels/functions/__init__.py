"""Benchmark functions and elementary functions, on vectors."""
