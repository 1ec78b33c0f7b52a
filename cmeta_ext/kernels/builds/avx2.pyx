"""The kernels for AVX2 with FMA: four lanes."""

include "build.pxi"
