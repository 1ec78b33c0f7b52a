"""The compiled side of the benchmark functions and the engineering designs."""
