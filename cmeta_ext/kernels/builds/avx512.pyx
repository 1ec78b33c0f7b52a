"""The kernels for AVX-512: eight lanes."""

include "build.pxi"
