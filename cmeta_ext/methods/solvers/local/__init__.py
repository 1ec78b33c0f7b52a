"""The parts of `sqp`: differences, quasi-Newton matrices, the QP and the line search."""
