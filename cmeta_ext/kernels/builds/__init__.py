"""One build of the kernels for each instruction set. `dispatch` chooses among them."""
